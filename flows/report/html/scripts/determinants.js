// The panel regressions of risk on its determinants.

const PANEL_TESTS = {
  redundant_effects_f: ["Redundant effects, F", "Banks differ, so pooling is wrong"],
  redundant_effects_lr: ["Redundant effects, likelihood ratio", "Banks differ, so pooling is wrong"],
  hausman: ["Hausman", "Fixed effects, not random"],
  mundlak: ["Mundlak", "Fixed effects, not random"],
};

function showDeterminants() {
  const rows = tables.determinants.rows();
  const fitted = rows.filter((row) => row.estimate !== null);
  if (!fitted.length) {
    const reasons = distinct(rows.map((row) => row.reason)).slice(0, 3).join("; ");
    fill("#determinants .body", empty(rows.length ? `No regression of ${variableName(rows[0].dependent)} could be fitted: ${reasons}.` : "The regression needs a full run."));
    return;
  }
  const [first] = fitted;
  const terms = distinct(fitted.map((row) => row.term));
  const columns = [...groupBy(fitted, (row) => row.model)].map(([model, [summary]]) =>
    numberColumn(
      [titled(model), summary.is_preferred && " (preferred)", small(`R² ${twoDecimals(summary.r_squared)}`)],
      (term) => estimateCell(rows.find((row) => row.model === model && row.term === term)),
    ),
  );
  const unused = rows.filter((row) => row.model === first.model && !terms.includes(row.term));
  const direction = STUDY_MEASURES[first.dependent];
  fill(
    "#determinants .body",
    quiet(
      `Regressions of ${variableName(first.dependent)} on ${counted(first.n_obs, `bank-${first.frequency}`)} of ${counted(first.n_banks, "bank")}. `,
      direction && `A positive coefficient goes with ${direction.lowerIsRiskier ? "less" : "more"} risk. `,
      "Each is for one unit of its variable, and for a ratio that is 100 points. Standard errors (se) are clustered by bank, and bold is p < 0.05. These are associations, not causes.",
    ),
    distinct(fitted.map((row) => row.caveat)).map((caveat) => notice(`${capitalised(caveat)}.`)),
    table([textColumn("Variable", titled), ...columns], terms),
    el("div.pair", panelTests(), unused.length > 0 && unusedVariables(unused)),
  );
}

const variableName = (name) => (name in STUDY_MEASURES ? `“${STUDY_MEASURES[name].name}”` : inWords(name));

function estimateCell(row) {
  if (!row || row.estimate === null) return small(row?.reason ?? DASH);
  const isClear = row.clustered_p_value !== null && row.clustered_p_value < 0.05;
  return [el(isClear ? "b" : "span", coefficient(row.estimate)), el("span.quiet", ` (se ${coefficient(row.clustered_std_error)}, p ${pValue(row.clustered_p_value)})`)];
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
  const columns = [
    textColumn("Variables", ([, each]) => each.map((row) => titled(row.term)).join(", ")),
    textColumn("Why", ([reason]) => reason),
  ];
  return figure("Left out", table(columns, [...groupBy(rows, (row) => row.reason)]));
}
