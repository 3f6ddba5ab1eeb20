// One bank: its figures in the chosen period, and its history.

import { bankInBrief, briefNote } from "#bank/brief.js";
import { bankCapital } from "#bank/capital.js";
import { bankCredit } from "#bank/credit.js";
import { bankFailure, failureTile } from "#bank/failure.js";
import { bankMarket } from "#bank/market.js";
import { bankPeers } from "#bank/peers.js";
import { bankRatios } from "#bank/ratios.js";
import { choose } from "#data/choices.js";
import { hasDetail, mayBeLeftOut } from "#data/coverage.js";
import { alertsIn, bankName, banks, exitInWords, periodByEnd, rowsByBank } from "#data/figures.js";
import { byConcern } from "#sections/watchlist.js";
import { breachLine } from "#widgets/breaches.js";
import { chooser, el, empty, fill, heading, hint, levelBadge, notice, quiet, tile } from "#widgets/elements.js";
import { everyAlert, reasonsList } from "#widgets/reasons.js";
import { bankReviews, overrideOf } from "#widgets/reviews.js";
import { flagInWords, flagsInWords } from "#words/flags.js";
import { basisPoints, DASH, finePercent, percent, probability, whole } from "#words/formats.js";
import { isBook, isLeverageBasis, MEASURES, whyNoDistance } from "#words/measures.js";
import { inWords, titled } from "#words/names.js";
import { PD_BASIS, periodName } from "#words/phrases.js";

const MOST_BANKS_IN_MENU = 100;

export function showBank(choices) {
  const bank = banks.get(choices.bankId ?? byConcern(choices.period)[0].bank_id);
  const title = heading(bankName(bank.bank_id), banks.size <= MOST_BANKS_IN_MENU && bankMenu(bank));
  const about = [bank.bank_id, bank.country, bank.currency, bank.bank_type, bank.ownership, exitInWords(bank.bank_id)];
  const rows = rowsByBank.get(bank.bank_id) ?? [];
  const row = rowToShow(bank, rows, choices.period);
  if (!row) {
    fill("#bank", title, empty("Nothing is published for this bank: it has no prices or statements, or a backfill left it out."));
    return;
  }
  const period = periodByEnd.get(row.period_end);
  const alerts = alertsIn(period).get(bank.bank_id) ?? [];
  const whyOther = mayBeLeftOut(bank.bank_id, choices.period) ? "The report leaves out this bank's figures" : "This bank has no figures";
  fill(
    "#bank",
    title,
    quiet(about.filter(Boolean).join(" · "), bank.has_detail && hint("· Drag across a chart to zoom, and double-click to go back.")),
    period !== choices.period && notice(`${whyOther} for ${periodName(choices.period.period_end)}. These are for ${periodName(row.period_end)}.`),
    !bank.has_detail && briefNote(bank, mayBeLeftOut(bank.bank_id, choices.period) ? choices.period : period),
    bankTiles(row),
    reasonsList(row, alerts),
    breachLine(row),
    everyAlert(alerts),
    bankReviews(bank),
    bankFailure(bank, row, period),
    bank.latest_statement && el("div.pair", bankCapital(bank, period), bankPeers(bank, row)),
    bank.has_detail ? [bankCredit(row, period, choices), bankMarket(bank, period, choices), bankRatios(bank, period)] : bankInBrief(bank, rows),
  );
}

// The last rows of a bank that stopped reporting are empty, and without its charts they would show nothing.
function rowToShow(bank, rows, period) {
  const isGone = !bank.has_detail && bank.last_period < period.period_end;
  const day = (isGone && bank.last_with_figures) || period.period_end;
  return rows.findLast((row) => row.period_end <= day) ?? rows[0];
}

function bankMenu(bank) {
  const options = [...banks.values()].map(({ bank_id, name }) => [bank_id, name && name !== bank_id ? `${name} (${bank_id})` : bank_id]);
  return el("label", "Bank ", chooser("bank-choice", "Bank", options, bank.bank_id, (bankId) => choose({ bankId })));
}

function bankTiles(row) {
  const measured = (measure, ...notes) =>
    tile(measure.name.replace("distance to default", "DD").replace("One-day ", ""), measure.format(measure.of(row)), ...(measure.of(row) === null ? [measure.whyNot(row)] : notes));
  const statement = [`statement of ${row.ratios_statement_date}`, flagsInWords(row.ratios_flags)];
  const distance = MEASURES[isBook(row) ? "book_dd" : "dd"];
  const inputs = row.as_of_date && !isBook(row) ? `price of ${row.as_of_date}, ` : "";
  return el(
    "div.tiles",
    tile(periodName(row.period_end), [levelBadge(row.alert_level), overrideOf(row)], !periodByEnd.get(row.period_end).is_complete && "incomplete"),
    failureTile(row),
    tile("Capital ratio", finePercent(row.capital_ratio), capitalBasis(row)),
    measured(distance, `${isBook(row) ? "" : `${titled(row.dd_method ?? "")}; `}rank ${whole(row.rank)}`, `${inputs}statement of ${row.statement_date}`, flagsInWords(row.flags)),
    tile(isBook(row) ? "Book PD" : "Market PD", probability(row.pd), row.pd === null ? whyNoDistance(row) : `${PD_BASIS}, and no forecast of failure`),
    row.spread_bp === null
      ? tile("Spread", DASH, row.dd === null ? whyNoDistance(row) : row.dd_method === "merton_zero_rate" ? flagInWords("no_rate") : hasDetail(row.bank_id) ? "see the spread curve" : "see mart.fact_credit_spread")
      : tile("Spread", `${basisPoints(row.spread_bp)} bp`, `${row.spread_maturity_years}-year, ${inWords(row.spread_method)}`, flagsInWords(row.spread_flags)),
    measured(MEASURES.var_99, `one day, a price fall of ${percent(-Math.expm1(-row.var_99))}`, `ES ${percent(row.es_99)}`, row.zone && `Basel zone: ${row.zone}`, flagsInWords(row.var_flags)),
    measured(MEASURES.npl_ratio, ...statement),
    measured(MEASURES.z_score, ...statement),
  );
}

function capitalBasis(row) {
  if (row.capital_ratio === null) return "no current statement";
  return isLeverageBasis(row) ? "equity over assets" : "of risk-weighted assets";
}
