// Who breaches the capital minimum under each scenario, and whom a run would make insolvent.

import { banks, facts, sectorOf } from "#data/figures.js";
import { groupBy, sortedBy } from "#data/lists.js";
import { tables } from "#data/unpack.js";
import { figure } from "#widgets/charts.js";
import { bankLink, el, empty, fill, heading, leftOut, numberColumn, quiet, table, textColumn } from "#widgets/elements.js";
import { balanceSheetShock, capitalColumns, failsInARun, runSentence, whyNotStressed } from "#widgets/scenarios.js";
import { flagsInWords } from "#words/flags.js";
import { inCurrency, percent, whole } from "#words/formats.js";
import { counted, periodName } from "#words/phrases.js";

const [SCENARIO_ROWS, BREACH_ROWS, RUNS_TOLD] = [8, 8, 3];

export function showCapital({ period }) {
  const title = heading(`Capital under stress, ${periodName(period.period_end)}`);
  const totals = tables.capital_totals.rows("period_end", period.period_end);
  const tested = totals.filter((row) => row.shortfall !== null);
  if (!tested.length) {
    fill("#stress", title, empty(whyNotStressed(totals)));
    return;
  }
  const rows = groupBy(tables.capital.rows("period_end", period.period_end), (row) => row.scenario);
  const byScenario = [...groupBy(totals, (row) => row.scenario)];
  fill(
    "#stress",
    title,
    byScenario.map(([scenario, sectors]) => scenarioFigure(scenario, sectors, rows.get(scenario) ?? [])),
    quiet(
      "The shortfall is the capital needed to return to the minimum. The breaking point is the share of performing loans ",
      "whose default alone takes a bank to it. A rise in rates counts the lost market value of all fixed-rate assets.",
    ),
  );
}

function scenarioFigure(scenario, sectors, rows) {
  const total = (column) => sectors.reduce((sum, row) => sum + (row[column] ?? 0), 0);
  const currencyOf = (row) => banks.get(row.bank_id).currency;
  const breaching = sortedBy(rows.filter((row) => row.place !== null), (row) => [row.place, currencyOf(row)]);
  const { is_whole } = sectors[0];
  const listed = is_whole ? breaching : breaching.slice(0, facts.most_breaches);
  const caveats = flagsInWords(...sectors.map((row) => row.flags));
  const columns = [textColumn("Bank", (row) => bankLink(row.bank_id)), ...capitalColumns(listed, currencyOf)];
  return figure(
    `Scenario ${scenario}: ${balanceSheetShock(scenario)}`,
    el("p", breachSentence(total, sectors.length === 1 && shortfallSentence(sectors[0]))),
    sectors.length > 1 && total("n_breaching") > 0 && sectorShortfalls(sectors),
    listed.length > 0 && table(columns, listed, BREACH_ROWS),
    listed.length < total("n_breaching") &&
      leftOut(`For this ${facts.frequency} the report lists the ${whole(listed.length)} largest shortfalls. mart.fact_capital_stress has every bank, and its run to insolvency.`),
    is_whole && runsToInsolvency(rows),
    caveats && quiet(`Caveats on some banks: ${caveats}.`),
  );
}

function breachSentence(total, shortfall) {
  const [nBanks, nBreaching, nBelow, nUntested, nLeftOut] = ["banks", "breaching", "below_minimum", "not_stressed", "left_out"].map((name) => total(`n_${name}`));
  if (nUntested === nBanks) return "No bank reports the items that this scenario shocks.";
  return [
    `${whole(nBreaching)} of ${counted(nBanks, "bank")} would be below the minimum`,
    nBelow > 0 ? `, and ${whole(nBelow)} ${nBelow === 1 ? "is" : "are"} already.` : ".",
    shortfall,
    nUntested > 0 && ` Not tested, for want of the items that it shocks: ${whole(nUntested)}.`,
    nLeftOut > 0 && ` Left out, for want of a current statement: ${whole(nLeftOut)}.`,
  ];
}

function shortfallSentence(sector) {
  if (!sector.n_breaching) return null;
  return ` In the scenario those banks hold ${percent(sector.breaching_assets_share)} of the assets, and need ${inCurrency(sector.shortfall, sector.currency)}.`;
}

function sectorShortfalls(sectors) {
  const columns = [
    textColumn("Sector", sectorOf),
    numberColumn("Below the minimum", (row) => `${whole(row.n_breaching)} of ${whole(row.n_banks)}`),
    numberColumn("Their share of assets", (row) => percent(row.breaching_assets_share)),
    numberColumn("Total shortfall", (row) => inCurrency(row.shortfall, row.currency)),
  ];
  return table(columns, sortedBy(sectors.filter((row) => row.n_breaching > 0), (row) => [-row.breaching_assets_share, -row.n_banks]), SCENARIO_ROWS);
}

function runsToInsolvency(rows) {
  const threatened = rows.filter((row) => row.is_counted && failsInARun(row));
  if (!threatened.length) return null;
  const told = sortedBy(threatened, (row) => [row.run_to_insolvency, row.bank_id]);
  const column = textColumn(`A run could make ${counted(told.length, "bank")} insolvent`, (row) => [bankLink(row.bank_id), runSentence(row)]);
  return table([column], told, RUNS_TOLD);
}
