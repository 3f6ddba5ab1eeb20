// A bank's failure probability: its history, its horizons, and the drivers that make it up.

import { countIn } from "#data/coverage.js";
import { facts, periodByEnd, rowsByBank } from "#data/figures.js";
import { sortedBy } from "#data/lists.js";
import { tables } from "#data/unpack.js";
import { alertZones, alertZonesNote, chart, exitMarks, figure, fittedAxis, hoverText, INK, periodLine, periodMarks } from "#widgets/charts.js";
import { el, leftOut, numberColumn, quiet, table, textColumn, tile, withProperties } from "#widgets/elements.js";
import { flagsInWords } from "#words/flags.js";
import { chance, confidenceLevel, DASH, oneDecimal, percent, twoDigits, whole } from "#words/formats.js";
import { countryRank, isLevelAssumed, MEASURES } from "#words/measures.js";
import { titled } from "#words/names.js";
import { counted, periodName } from "#words/phrases.js";

const BASES = { statements: "from its statements", market: "from its share price", both: "from its statements and share price" };
const DRIVERS = {
  equity_to_assets: "Equity to assets",
  tier1_ratio: "Tier 1 ratio",
  equity_growth: "Growth of equity in a year",
  asset_growth: "Yearly growth of assets",
  liquid_to_assets: "Cash and securities to assets",
  roa: "Return on assets",
  npl_to_assets: "NPLs to assets",
  recent_equity_vol: "Share volatility",
  equity_return: "Share return in a year",
  market_capital_ratio: "Market value to assets",
  country_level: "Its country's long-run level",
  own_failures: "Its country's own failures",
  statements_floor: "Statements far worse than its shares",
  rank_of_roa: "Rank by return on assets",
  rank_of_liquidity: "Rank by cash and securities",
  rank_of_deposit_growth: "Rank by growth of deposits",
};

const heldFor = (table, row) => table.rows("bank_id", row.bank_id).filter((each) => each.period_end === row.period_end);
const interval = (horizon) => `${chance(horizon.lower)} to ${chance(horizon.upper)}`;

export function failureTile(row) {
  const measure = MEASURES.failure_probability;
  if (row.failure_probability === null) return tile("Failure in a year", DASH, measure.whyNot(row));
  if (isLevelAssumed(row)) {
    const figure = `${measure.format(row.failure_probability)} in a year, grade ${row.failure_grade}, on an assumed level`;
    return tile("Risk of failure", countryRank(row), "in its country, riskiest first", figure);
  }
  const nRanked = countIn(periodByEnd.get(row.period_end), (each) => each.has_probability);
  return tile(
    "Failure in a year",
    measure.format(row.failure_probability),
    `grade ${row.failure_grade}`,
    `rank ${whole(row.failure_rank)} of ${whole(nRanked)}, riskiest first`,
  );
}

export function bankFailure(bank, row, period) {
  const history = rowsByBank.get(bank.bank_id).filter((each) => each.failure_probability !== null);
  if (!history.length) return null;
  const horizons = heldFor(tables.failure_horizons, row);
  const columns = [
    textColumn("Within", (each) => counted(each.horizon_years, "year")),
    numberColumn("Probability", (each) => chance(each.probability)),
    numberColumn(`${confidenceLevel(facts.failure_confidence)} interval`, interval),
  ];
  const caveats = flagsInWords(row.failure_flags);
  return el(
    "div.pair",
    figure(
      "Probability of failure or rescue",
      bank.has_detail && failureHistory(bank, history, period),
      horizons.length > 0 && withProperties(table(columns, horizons), { id: "horizons" }),
      row.failure_basis && quiet(`In ${periodName(row.period_end)} it is ${BASES[row.failure_basis]}.`, caveats && ` Caveats: ${caveats}.`),
    ),
    row.failure_probability !== null && driversFigure(row),
  );
}

function failureHistory(bank, rows, period) {
  const measure = MEASURES.failure_probability;
  const hover = (row) => hoverText(`${periodName(row.period_end)}: ${measure.format(row.failure_probability)}`, row.failure_reasons);
  const traces = [periodLine(null, rows, measure.of, { color: INK, width: 2.2 }, hover)];
  const shapes = [...alertZones("failure_probability"), ...periodMarks(period, traces), ...exitMarks(bank.bank_id)];
  return [chart(measure.name, 200, traces, { yaxis: fittedAxis(measure, traces), shapes }), quiet(`Within a year.${alertZonesNote("failure_probability")}`)];
}

function driversFigure(row) {
  const title = `What drives it in ${periodName(row.period_end)}`;
  const parts = heldFor(tables.failure_drivers, row).map((each) => ({ ...each, logOdds: each.log_odds_hundredths / 100 }));
  if (!parts.length) return figure(title, leftOut(`The report leaves the drivers out for this ${facts.frequency}. mart.fact_failure_drivers has them.`));
  const base = parts.find((each) => each.driver === "base");
  const drivers = sortedBy(parts.filter((each) => each !== base), (each) => [-each.logOdds, each.driver]);
  const widest = Math.max(1, ...drivers.map((each) => Math.abs(each.logOdds)));
  const columns = [
    textColumn("Driver", (each) => DRIVERS[each.driver] ?? titled(each.driver)),
    numberColumn("Value", (each) => (each.value_bp === null ? "" : percent(each.value_bp / 1e4))),
    textColumn(el("div.bar-ends", el("span", "lowers"), el("span", "raises")), (each) => bar(each.logOdds / widest)),
    numberColumn("Odds", (each) => `${each.logOdds < 0 ? "÷" : "×"} ${oneDecimal(Math.exp(Math.abs(each.logOdds)))}`),
  ];
  const note = quiet(`Judged on the same items, the model's median bank has odds of failure of 1 in ${twoDigits(Math.exp(-base.logOdds))}. Each driver multiplies or divides them.`);
  return withProperties(figure(title, table(columns, drivers), note), { id: "drivers" });
}

// `share` runs from -1 to 1, about the middle of the cell.
function bar(share) {
  const filled = el(share > 0 ? "span.raises" : "span.lowers");
  Object.assign(filled.style, { width: `${50 * Math.abs(share)}%`, marginLeft: `${50 + 50 * Math.min(share, 0)}%` });
  return el("div.bar", filled);
}
