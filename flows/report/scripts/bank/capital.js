// A bank's capital under each scenario.

import { bankName, facts } from "#data/figures.js";
import { tables } from "#data/unpack.js";
import { figure } from "#widgets/charts.js";
import { empty, leftOut, notice, numberColumn, quiet, small, table, textColumn } from "#widgets/elements.js";
import { balanceSheetShock, capitalColumns, failsInARun, hasFlag, runSentence, scenarios, whyNotStressed } from "#widgets/scenarios.js";
import { flagsInWords } from "#words/flags.js";
import { confidenceLevel, percent } from "#words/formats.js";
import { capitalised } from "#words/names.js";
import { periodName } from "#words/phrases.js";

export function bankCapital(bank, period) {
  const rows = tables.capital.rows("bank_id", bank.bank_id).filter((row) => row.period_end === period.period_end);
  const title = `Capital under stress, ${periodName(period.period_end)}`;
  if (!rows.length) {
    const isLeftOut = tables.capital_totals.rows("period_end", period.period_end).some((row) => !row.is_whole);
    const why = scenarios.size ? "This bank has no current statement." : whyNotStressed([]);
    return figure(title, isLeftOut ? leftOut(`The report leaves these figures out for this ${facts.frequency}. mart.fact_capital_stress has them.`) : empty(why));
  }
  if (rows.every((row) => hasFlag(row, "not_stressed") && !failsInARun(row))) {
    return figure(title, empty(`Its ratio is above the minimum of ${confidenceLevel(rows[0].minimum_ratio)}. It reports none of the items that the scenarios shock.`));
  }
  const columns = [
    textColumn("Scenario", (row) => row.scenario),
    ...capitalColumns(rows, () => bank.currency),
    numberColumn("Run to insolvency", (row) => (row.run_to_insolvency > 1 ? "over 100%" : percent(row.run_to_insolvency))),
  ];
  const basis = rows[0].capital_basis === "leverage" ? "equity over total assets" : "tier 1 and tier 2 capital over risk-weighted assets";
  const caveats = flagsInWords(...rows.map((row) => row.flags));
  return figure(
    title,
    table(columns, rows, Infinity, (row) => small(capitalised(balanceSheetShock(row.scenario)))),
    rows.filter(failsInARun).map((row) => notice(bankName(bank.bank_id), runSentence(row))),
    quiet(`The ratio is ${basis}, from the statement of ${rows[0].statement_date}.`, caveats && ` Caveats: ${caveats}.`),
  );
}
