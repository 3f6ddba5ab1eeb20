// Who breaches the capital minimum under each scenario, and whom a run would make insolvent.

const [SCENARIO_ROWS, BREACH_ROWS, RUNS_TOLD] = [8, 8, 3];
const scenarios = new Map(Object.entries(facts.settings.stress.scenarios));
const hasFlag = (row, flag) => row.flags?.split(",").includes(flag) ?? false;

function showCapital({ period }) {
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

function whyNotStressed(totals) {
  if (!scenarios.size) return "No scenario is set. Add one to [stress.scenarios].";
  return totals.length
    ? "No bank has a current statement with the items that the scenarios shock. Add gross_loans, investments or fixed_rate_assets."
    : "No bank has a statement in this period.";
}

function balanceSheetShock(scenario) {
  const shock = scenarios.get(scenario);
  if (!shock) return "no longer in the settings";
  const points = `${upToThreeDecimals(100 * Math.abs(shock.rate_shift))} point${Math.abs(shock.rate_shift) === 0.01 ? "" : "s"}`;
  const parts = [
    shock.npl_rise > 0 && `${confidenceLevel(shock.npl_rise)} of performing loans default`,
    shock.rate_shift > 0 && `rates rise by ${points}`,
    shock.rate_shift < 0 && shock.counts_gains && `rates fall by ${points}`,
    shock.sovereign_haircut > 0 && `government securities lose ${confidenceLevel(shock.sovereign_haircut)}`,
  ].filter(Boolean);
  return parts.length ? new Intl.ListFormat("en-GB").format(parts) : "no shock to the balance sheet";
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

function capitalColumns(rows, currencyOf) {
  const isLeverage = (row) => row.capital_basis === "leverage";
  const isAllLeverage = rows.every(isLeverage);
  const stressed = (row) => (hasFlag(row, "not_stressed") ? small("nothing to shock") : finePercent(row.stressed_capital_ratio));
  return [
    numberColumn(isAllLeverage ? "Equity to assets" : "Capital ratio", (row) => [finePercent(row.capital_ratio), !isAllLeverage && isLeverage(row) && small("equity to assets")]),
    numberColumn("Stressed", (row) => (row.shortfall > 0 ? el("b", stressed(row)) : stressed(row))),
    numberColumn("Minimum", (row) => confidenceLevel(row.minimum_ratio)),
    numberColumn("Shortfall", (row) => (row.shortfall === 0 ? "none" : inCurrency(row.shortfall, currencyOf(row)))),
    numberColumn("Breaking point", (row) => (row.breaking_npl_ratio > 1 ? "over 100%" : percent(row.breaking_npl_ratio))),
  ];
}

// A bank with no capital left needs no run, and stands among the shortfalls.
const failsInARun = (row) => row.run_to_insolvency > 0 && row.run_to_insolvency < 1;

function runSentence(row) {
  const when = ` in scenario ${row.scenario} (${balanceSheetShock(row.scenario)})`;
  const share = facts.settings.capital.assumed_uninsured_share;
  const assumed = share === 1 ? "deposits, all assumed to be uninsured," : `uninsured deposits, assumed to be ${confidenceLevel(share)} of all,`;
  const deposits = hasFlag(row, "assumed_uninsured_deposits") ? assumed : "uninsured deposits";
  return ` would be insolvent after a run on ${percent(row.run_to_insolvency)} of its ${deposits}${when}.`;
}

function runsToInsolvency(rows) {
  const threatened = rows.filter((row) => row.is_counted && failsInARun(row));
  if (!threatened.length) return null;
  const told = sortedBy(threatened, (row) => [row.run_to_insolvency, row.bank_id]);
  const column = textColumn(`A run could make ${counted(told.length, "bank")} insolvent`, (row) => [bankLink(row.bank_id), runSentence(row)]);
  return table([column], told, RUNS_TOLD);
}

function bankCapital(bank, period) {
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
