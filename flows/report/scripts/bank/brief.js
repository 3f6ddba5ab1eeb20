// A bank whose history the report leaves out: its latest statement, and the few periods that the page holds.

import { RATIOS } from "#bank/ratios.js";
import { tables } from "#data/unpack.js";
import { figure } from "#widgets/charts.js";
import { el, explainCommand, leftOut, quiet, table, textColumn, tile } from "#widgets/elements.js";
import { figureColumns } from "#widgets/figure_columns.js";
import { flagsInWords } from "#words/flags.js";
import { periodName } from "#words/phrases.js";

const BRIEF_ROWS = 8;

export function bankInBrief(bank, rows) {
  const [statement] = tables.ratios.rows("bank_id", bank.bank_id);
  const ratios = Object.entries(RATIOS).filter(([key]) => statement && statement[key] !== null);
  const columns = [textColumn("Period", (row) => periodName(row.period_end)), ...figureColumns(rows)];
  return [
    ratios.length > 0 &&
      figure(
        `Latest statement, ${statement.statement_date}, as last restated`,
        el("div.tiles", ratios.map(([key, ratio]) => tile(ratio.name, ratio.format(statement[key]), ratio.unit))),
        statement.flags && quiet(`Caveats: ${flagsInWords(statement.flags)}.`),
      ),
    figure("The periods that the report holds", table(columns, [...rows].reverse(), BRIEF_ROWS)),
  ];
}

export function briefNote(bank, period) {
  return leftOut(
    "The report leaves out this bank's history and charts. ",
    explainCommand(bank.bank_id, period.period_end),
    " gives the figures of any date, and mart.bank_period has every period.",
  );
}
