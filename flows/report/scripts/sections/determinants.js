// The panel regressions of risk on its determinants.

import { distinct, groupBy } from "#data/lists.js";
import { tables } from "#data/unpack.js";
import { figure } from "#widgets/charts.js";
import { el, empty, fill, numberColumn, quiet, small, table, textColumn } from "#widgets/elements.js";
import { coefficient, DASH, pValue, twoDecimals } from "#words/formats.js";
import { STUDY_MEASURES } from "#words/measures.js";
import { capitalised, inWords, titled } from "#words/names.js";
import { counted } from "#words/phrases.js";

const PANEL_TESTS = {
  redundant_effects_f: ["Redundant effects, F", "Banks differ, so pooling is wrong"],
  redundant_effects_lr: ["Redundant effects, likelihood ratio", "Banks differ, so pooling is wrong"],
  hausman: ["Hausman", "Fixed effects, not random"],
  mundlak: ["Mundlak", "Fixed effects, not random"],
};

export function showDeterminants() {
  const rows = tables.determinants.rows();
  const fitted = rows.filter((row) => row.estimate !== null);
  if (!fitted.length) {
    const reasons = distinct(rows.map((row) => row.reason)).slice(0, 3).join("; ");
    fill("#determinants .body", empty(rows.length ? `No regression of ${variableName(rows[0].dependent)} could be fitted: ${reasons}.` : "The regression needs a full run."));
    return;
  }
  const [first] = fitted;
  const terms = distinct(fitted.map((row) => row.term));
  const caveats = distinct(fitted.map((row) => row.caveat));
  const columns = [...groupBy(fitted, (row) => row.model)].map(([model, [summary]]) =>
    numberColumn(
      [titled(model), summary.is_preferred && " (preferred)", small(`R² ${twoDecimals(summary.r_squared)}, adjusted ${twoDecimals(summary.adjusted_r_squared)}; F test p ${pValue(summary.f_p_value)}`)],
      (term) => estimateCell(rows.find((row) => row.model === model && row.term === term), caveats),
    ),
  );
  const unused = rows.filter((row) => row.model === first.model && !terms.includes(row.term));
  const refused = [...groupBy(rows, (row) => row.model)].filter(([model]) => !fitted.some((row) => row.model === model));
  const direction = STUDY_MEASURES[first.dependent];
  fill(
    "#determinants .body",
    quiet(
      `Regressions of ${variableName(first.dependent)} on ${counted(first.n_obs, `bank-${first.frequency}`)} of ${counted(first.n_banks, "bank")}. `,
      direction && `A positive coefficient goes with ${direction.lowerIsRiskier ? "less" : "more"} risk. `,
      "Each is for one unit of its variable: for a ratio or a rate, 100 percentage points. Standard errors (se) are clustered by bank, and bold is p < 0.05. These are associations, not causes.",
    ),
    table([textColumn("Variable", titled), ...columns], terms),
    caveats.map((caveat, i) => quiet(`${footnote(i)} ${capitalised(caveat)}.`)),
    // The row of a variable that no model could use gives that variable's reason, and not the model's.
    refused.map(([model, own]) => quiet(`${titled(model)} could not be fitted: ${(own.find((row) => terms.includes(row.term)) ?? own[0]).reason}.`)),
    unused.length > 0 && unusedVariables(unused),
    panelTests(),
  );
}

const variableName = (name) => (name in STUDY_MEASURES ? `“${STUDY_MEASURES[name].name}”` : inWords(name));

const footnote = (i) => `[${i + 1}]`;

function estimateCell(row, caveats) {
  if (!row || row.estimate === null) return small(row?.reason ?? DASH);
  const isClear = row.clustered_p_value !== null && row.clustered_p_value < 0.05;
  const error = ` (se ${coefficient(row.clustered_std_error)}, p ${pValue(row.clustered_p_value)})`;
  return [el(isClear ? "b" : "span", coefficient(row.estimate)), el("span.quiet", error, row.caveat && ` ${footnote(caveats.indexOf(row.caveat))}`)];
}

function panelTests() {
  const finding = (row) => (row.p_value === null ? `Not tested: ${row.reason}` : row.rejects ? PANEL_TESTS[row.test][1] : "Does not reject");
  const columns = [
    textColumn("Test", (row) => PANEL_TESTS[row.test][0]),
    numberColumn("Statistic", (row) => twoDecimals(row.statistic)),
    numberColumn("p", (row) => pValue(row.p_value)),
    textColumn("Finding", (row) => [finding(row), small(row.caveat)]),
  ];
  return figure("Choosing the model", table(columns, tables.determinant_tests.rows()));
}

function unusedVariables(rows) {
  return [...groupBy(rows, (row) => row.reason)].map(([reason, each]) =>
    quiet(`Left out (${reason}): ${each.map((row) => inWords(row.term)).join(", ")}.`),
  );
}
