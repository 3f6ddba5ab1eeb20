// What changed since the period before the chosen one.

import { isWhole, mayBeLeftOut } from "#data/coverage.js";
import { alertsIn, bankName, banks, closedBy, facts, failedBy, periodBefore, rowsIn, severity } from "#data/figures.js";
import { distinct, groupBy, sortedBy } from "#data/lists.js";
import { tables } from "#data/unpack.js";
import { bankLink, el, empty, fill, heading, leftOut, levelBadge, quiet, table, textColumn, withProperties } from "#widgets/elements.js";
import { setsLevel } from "#widgets/reasons.js";
import { chance, twoDecimals } from "#words/formats.js";
import { MEASURES, whyNoDistance } from "#words/measures.js";
import { inWords } from "#words/names.js";
import { counted, periodName } from "#words/phrases.js";

const IN_QUESTION = "Lower only on a return that is in question";
// The column of bank_period that has the flags of each rule's figure, where that is not the distance's.
const FLAGS_OF_RULE = {
  failure_probability: "failure_flags",
  rising_failure_probability: "failure_flags",
  capital_ratio: "capital_flags",
  hidden_losses: "capital_flags",
  npl_ratio: "ratios_flags",
  low_z_score: "ratios_flags",
  capital_charge: "var_flags",
  basel_zone: "var_flags",
};

export function showChanges({ period }) {
  const before = periodBefore(period);
  if (!before?.is_published) {
    const why = before ? `${periodName(before.period_end)} has not been published` : "This is the first period";
    fill("#changes", heading("What changed"), empty(`${why}, so there is nothing to compare with.`));
    return;
  }
  const { changes, nCompared } = bankChanges(period, before);
  const isPartial = !isWhole(period) || !isWhole(before);
  const columns = [
    textColumn("Bank", (change) => bankLink(change.bankId)),
    textColumn("Alert", (change) => el("span.unbroken", change.levels)),
    textColumn("What", (change) => change.what),
  ];
  const [revised] = tables.revisions.rows();
  fill(
    "#changes",
    heading(`What changed since ${periodName(before.period_end)}`),
    isPartial &&
      leftOut(
        `Failures, closures and the largest moves are those of all banks. Alerts are compared only for the ${counted(nCompared, "bank")} `,
        "that the report holds in both periods, which include the watchlist's. mart.fact_alerts has the rest.",
      ),
    changes.length ? table(columns, changes, 5) : empty(`No alert was raised, ended or changed in level${isPartial ? " among these banks" : ""}.`),
    largestMoves(period),
    revised && quiet(`This run also revised ${counted(revised.n_in_all, "published figure")}: see Data quality.`),
  );
}

// Failures first, then banks whose level rose, then those with a new or worse alert, then closures.
function bankChanges(period, before) {
  const byBank = (each) => new Map(rowsIn(each).map((row) => [row.bank_id, row]));
  const [rowsNow, rowsThen] = [byBank(period), byBank(before)];
  const [alertsNow, alertsThen] = [alertsIn(period), alertsIn(before)];
  const within = (day) => day >= period.period_start && day;
  const failedNow = (bankId) => within(failedBy(bankId, period.period_end));
  const closedNow = (bankId) => within(closedBy(bankId, period.period_end));
  const leavers = [...banks.keys()].filter((bankId) => banks.get(bankId).first_period && (failedNow(bankId) || closedNow(bankId)));
  const changes = distinct([...rowsNow.keys(), ...rowsThen.keys(), ...leavers]).map((bankId) => {
    const [now, then] = [rowsNow.get(bankId), rowsThen.get(bankId)];
    const [failedOn, closedOn] = [failedNow(bankId), closedNow(bankId)];
    const lostDistance = now && then && now.dd === null && then.dd !== null;
    const what = [
      failedOn && `Failed on ${failedOn}.`,
      closedOn && `Closed on ${closedOn}.`,
      !now && !mayBeLeftOut(bankId, period) && "No row in this period.",
      !then && !mayBeLeftOut(bankId, before) && `No row in the ${facts.frequency} before.`,
      lostDistance && `No distance now: ${whyNoDistance(now)}.`,
      ...(now && then ? ruleChanges(alertsNow.get(bankId) ?? [], alertsThen.get(bankId) ?? [], now) : []),
    ].filter(Boolean);
    if (!what.length) return null;
    const [levelNow, levelThen] = [now?.alert_level ?? null, then?.alert_level ?? null];
    const isWorse = (then || !mayBeLeftOut(bankId, before)) && severity(levelNow) < Math.min(severity(levelThen), severity("none"));
    const levels = now && then && levelNow !== levelThen
      ? [levelBadge(levelThen), " → ", levelBadge(levelNow)]
      : now && levelBadge(levelNow);
    const order = [!failedOn, !isWorse, !what.some((text) => /^(New|Worse):/.test(text)), !closedOn, severity(levelNow), bankName(bankId)];
    return { bankId, levels, what: what.join(" "), order };
  });
  const nCompared = [...rowsNow.keys()].filter((bankId) => rowsThen.has(bankId)).length;
  return { changes: sortedBy(changes.filter(Boolean), (change) => change.order), nCompared };
}

// An alert also ends when its figure goes missing, so it is called ended and not cleared.
// An improvement that rests on a return in question is called neither that nor eased.
function ruleChanges(now, then, row) {
  const levelOf = (alerts, rule) => alerts.find((alert) => alert.rule === rule)?.level;
  const kindOf = (rule) => {
    const [level, earlier] = [levelOf(now, rule), levelOf(then, rule)];
    if (level === earlier) return null;
    if (!earlier) return "New";
    if (level && severity(level) < severity(earlier)) return "Worse";
    return row[FLAGS_OF_RULE[rule] ?? "flags"]?.includes("questioned_return") ? IN_QUESTION : level ? "Eased" : "Ended";
  };
  const rules = groupBy(distinct([...now, ...then].filter(setsLevel).map((alert) => alert.rule)), kindOf);
  return ["New", "Worse", IN_QUESTION, "Eased", "Ended"]
    .filter((kind) => rules.has(kind))
    .map((kind) => `${kind}: ${rules.get(kind).map(inWords).join(", ")}.`);
}

function largestMoves(period) {
  const move = (row, from, to) => el("li", bankLink(row.bank_id), ` ${from} → ${to}`);
  const list = (id, title, items) => items.length > 0 && [el("h3", title), withProperties(el("ul", items), { id })];
  const rises = tables.failure_rises.rows("period_end", period.period_end);
  const falls = sortedBy(rowsIn(period).filter((row) => MEASURES.dd.of(row) !== null && row.change <= -0.01), (row) => [row.change]);
  return [
    list("rises", "Largest rises in failure probability", rises.map((row) => move(row, chance(row.earlier_probability), chance(row.failure_probability)))),
    list("falls", "Largest falls in market distance to default", falls.slice(0, facts.most_falls).map((row) => move(row, twoDecimals(row.dd - row.change), twoDecimals(row.dd)))),
  ];
}
