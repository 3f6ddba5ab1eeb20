// Which banks need attention in the chosen period, and why.

import { countIn, isWhole, talliesIn } from "#data/coverage.js";
import { alertsIn, bankName, exitInWords, facts, isAlerted, LEVELS, periodBefore, periodByEnd, periods, rowsIn, severity } from "#data/figures.js";
import { sortedBy } from "#data/lists.js";
import { breachCell, breachLine } from "#widgets/breaches.js";
import { bankLink, el, empty, fill, folded, heading, leftOut, levelBadge, notice, quiet, small, table, textColumn, tile, withProperties } from "#widgets/elements.js";
import { figureColumns } from "#widgets/figure_columns.js";
import { otherAlertsList, reasonsList } from "#widgets/reasons.js";
import { reviewCounts, reviewLine } from "#widgets/reviews.js";
import { flagsInWords, remedyFor } from "#words/flags.js";
import { whole } from "#words/formats.js";
import { isBook, isLevelAssumed, MEASURES, riskOrder, whyNoDistance } from "#words/measures.js";
import { counted, periodName, someOf, tally } from "#words/phrases.js";

const [ALERTED_ROWS, MOST_ALERTED_ROWS, OTHER_ROWS] = [8, 20, 5];

// A feed would give these banks a distance, as it cannot give one to a bank that is not listed.
const MENDED_BY_A_FEED = ["no_rate", "no_statement", "no_market_cap"];

// A bank that has failed or closed needs no watching, and one that trades on would head the list for years.
// steps/held_rows.sql chooses the head of each period's list in this same order.
export function byConcern(period) {
  return sortedBy(rowsIn(period), (row) => [
    !isAlerted(row),
    !row.is_open,
    severity(row.alert_level),
    row.failure_rank,
    row.dd === null,
    isBook(row),
    row.dd,
    riskOrder(MEASURES.var_99, row.var_99),
    row.z_score,
    bankName(row.bank_id),
  ]);
}

export function showWatchlist({ period }) {
  // Beyond its head, a period that is not whole has only some banks, and a list of them would have unseen gaps.
  const rows = byConcern(period).slice(0, isWhole(period) ? Infinity : facts.watchlist_length);
  const [alerted, others] = [rows.filter(isAlerted), rows.filter((row) => !isAlerted(row))];
  // A supervisor's own concern about a bank with no alert must not lie in a folded list.
  const raised = others.filter((row) => severity(row.reviewed_alert_level) < severity("none"));
  const [nBanks, nAlerted] = [countIn(period), countIn(period, isAlerted)];
  const alerts = alertsIn(period);
  const reasons = (row) => [reasonsList(row, alerts.get(row.bank_id)), small(caveatsOn(row) && `Caveats: ${caveatsOn(row)}`), breachLine(row), reviewLine(row)];
  const nCritical = alerted.findLastIndex((row) => row.alert_level === "critical" && row.is_open) + 1;
  const nUntested = countIn(period, (each) => each.alert_level === null);
  // An element can stand in only one table, so each needs its own titles.
  const columns = () => [textColumn("Bank", (row) => bankCell(row, period)), ...figureColumns(rows)];
  const otherColumns = [
    ...columns(),
    others.some(caveatsOn) && textColumn("Caveats", (row) => small(caveatsOn(row))),
    others.some(breachCell) && textColumn(["Fails", small("a scenario")], breachCell),
    others.some(reviewLine) && textColumn("Review", reviewLine),
  ];
  const some = others.length < nBanks - nAlerted ? `The riskiest ${whole(others.length)} of ` : "";
  const othersList = folded(`${some}${counted(nBanks - nAlerted, "bank")} with no alert${nUntested ? ", or not tested" : ""}`, table(otherColumns, others, OTHER_ROWS));
  fill(
    "#watchlist",
    heading(`Watchlist, ${periodName(period.period_end)}`),
    periodNotices(period),
    rows.some(isLevelAssumed) && notice(`The level of the probabilities is only assumed, and may be many times off. ${remedyFor("level_assumed")}`),
    levelTiles(period),
    reviewCounts(rows),
    rows.length < nBanks &&
      leftOut(
        `The counts are of all ${counted(nBanks, "bank")}. For this ${facts.frequency} the report lists the ${whole(rows.length)} of most concern`,
        nAlerted > 0 && `, with ${someOf(alerted.length, nAlerted)} that have an alert`,
        ". mart.bank_period and mart.fact_alerts have the rest.",
      ),
    alerted.length
      ? table(columns(), alerted, Math.min(Math.max(ALERTED_ROWS, nCritical), MOST_ALERTED_ROWS), reasons)
      : empty(nUntested < nBanks ? "No bank has an alert in this period." : "No alert rule could be tested in this period."),
    raised.length > 0 && [el("h3", "Raised by a review"), table(columns(), raised, ALERTED_ROWS, reviewLine)],
    others.length > 0 && withProperties(othersList, { open: alerted.length < 4 }),
    otherAlertsList(period, alerts),
    watchlistNotes(rows, period),
  );
}

// What holds for a whole period or country is said once below the list, and a bank's exit stands by its name.
const SHARED_CAVEATS = ["before_vintage", "level_assumed", "large_level_shift"];
const SAID_ELSEWHERE = [...SHARED_CAVEATS, "leverage_basis", "after_failure", "after_closure"];

function caveatsOn(row) {
  const flags = [row.failure_flags, row.capital_flags, row.flags].flatMap((list) => list?.split(",") ?? []);
  return flagsInWords(...flags.filter((flag) => !SAID_ELSEWHERE.includes(flag)));
}

function periodNotices(period) {
  const [opening, last] = [periodByEnd.get(facts.opening_period), periods.at(-1)];
  const isModelled = (each) => each.is_modelled;
  const [hasFigure, kind] = countIn(opening, isModelled)
    ? [isModelled, "a distance or a VaR"]
    : [(each) => each.has_ratios, "a failure probability"];
  const coverage = (each) =>
    `In ${periodName(each.period_end)}, ${whole(countIn(each, hasFigure))} of ${counted(countIn(each), "bank")} have ${kind}.`;
  return [
    !period.is_complete && notice(`This ${facts.frequency} is incomplete: the data run to ${facts.as_of}.`),
    period.period_end > opening.period_end &&
      notice(`${coverage(period)} The latest ${facts.frequency} in which most do is ${periodName(opening.period_end)}.`),
    period === opening && period !== last &&
      notice(`This is the latest ${facts.frequency} in which most banks have ${kind}. ${coverage(last)}`),
  ];
}

function levelTiles(period) {
  const before = periodBefore(period);
  const count = (within, level) => countIn(within, (each) => each.alert_level === level);
  const levels = count(period, null) ? [...LEVELS, null] : LEVELS;
  const tiles = levels.map((level) => {
    // These stand last in the list, so the tile would otherwise promise more than its head shows.
    const nLeft = countIn(period, (each) => each.alert_level === level && isAlerted(each) && each.has_left);
    const earlier = countIn(before) > 0 && `${periodName(before.period_end)}: ${whole(count(before, level))}`;
    return tile(levelBadge(level), whole(count(period, level)), earlier, nLeft > 0 && `${whole(nLeft)} already failed or closed`);
  });
  return el("div.tiles", tiles);
}

function bankCell(row, period) {
  const exit = exitInWords(row.bank_id, period.period_end);
  return [bankLink(row.bank_id), small(exit && ` ${exit}`)];
}

function watchlistNotes(rows, period) {
  const withDistance = talliesIn(period).filter((each) => each.has_distance);
  const missing = talliesIn(period).filter((each) => !each.has_distance);
  const nMissing = countIn(period, (each) => !each.has_distance);
  const unrated = talliesIn(period).filter((each) => !each.has_probability);
  const nUnrated = countIn(period, (each) => !each.has_probability);
  const shared = SHARED_CAVEATS.filter((flag) => rows.some((row) => row.failure_flags?.includes(flag)));
  return [
    quiet(
      "Within a level, banks are in order of their probability of failure or rescue. ",
      rows.some((row) => isAlerted(row) && !row.is_open) && "Banks that have failed or closed come last. ",
      shared.length > 0 && `Caveats on the probabilities: ${flagsInWords(...shared)}. `,
      nUnrated > 0 && `No failure probability for ${counted(nUnrated, "bank")}: ${tally(unrated, (each) => each.failure_status, (each) => each.n_banks)}.`,
    ),
    quiet(
      withDistance.length > 0 && "DD is the distance to default in standard deviations (sd): lower is riskier. ",
      withDistance.some((each) => !each.is_book) && "PD is its default probability, which is no forecast of failure. ",
      withDistance.some((each) => each.is_book) && "A book distance counts growth as risk, and cannot be compared with a market one. ",
      missing.length > 0 && `No distance to default for ${counted(nMissing, "bank")}: ${tally(missing, whyNoDistance, (each) => each.n_banks)}. `,
      MENDED_BY_A_FEED.filter((status) => missing.some((row) => row.status === status)).map(remedyFor).join(" "),
    ),
  ];
}
