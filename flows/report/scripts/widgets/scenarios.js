// The stress scenarios' shocks and results, as the capital section and a bank's page both tell them.

import { facts } from "#data/figures.js";
import { el, numberColumn, small } from "#widgets/elements.js";
import { confidenceLevel, finePercent, inCurrency, percent, upToThreeDecimals } from "#words/formats.js";

export const scenarios = new Map(Object.entries(facts.settings.stress.scenarios));
export const hasFlag = (row, flag) => row.flags?.split(",").includes(flag) ?? false;

export function whyNotStressed(totals) {
  if (!scenarios.size) return "No scenario is set. Add one to [stress.scenarios].";
  return totals.length
    ? "No bank has a current statement with the items that the scenarios shock. Add gross_loans, investments or fixed_rate_assets."
    : "No bank has a statement in this period.";
}

export function balanceSheetShock(scenario) {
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

const MINIMUMS = { tier1: "tier 1", cet1: "CET1", leverage: "leverage" };

// A bank can be short of another minimum while the ratio that is shown is above its own.
function otherMinimum(row) {
  const name = row.shortfall > 0 && row.capital_basis !== "leverage" && MINIMUMS[row.binding_minimum];
  return name && small(`short of the ${name} minimum`);
}

export function capitalColumns(rows, currencyOf) {
  const isLeverage = (row) => row.capital_basis === "leverage";
  const isAllLeverage = rows.every(isLeverage);
  const stressed = (row) => (hasFlag(row, "not_stressed") ? small("nothing to shock") : finePercent(row.stressed_capital_ratio));
  return [
    numberColumn(isAllLeverage ? "Equity to assets" : "Capital ratio", (row) => [finePercent(row.capital_ratio), !isAllLeverage && isLeverage(row) && small("equity to assets")]),
    numberColumn("Stressed", (row) => (row.shortfall > 0 ? el("b", stressed(row)) : stressed(row))),
    numberColumn("Minimum", (row) => [confidenceLevel(row.minimum_ratio), otherMinimum(row)]),
    numberColumn("Shortfall", (row) => (row.shortfall === 0 ? "none" : inCurrency(row.shortfall, currencyOf(row)))),
    numberColumn("Breaking point", (row) => (row.breaking_npl_ratio > 1 ? "over 100%" : percent(row.breaking_npl_ratio))),
  ];
}

// A bank with no capital left needs no run, and stands among the shortfalls.
export const failsInARun = (row) => row.run_to_insolvency > 0 && row.run_to_insolvency < 1;

export function runSentence(row) {
  const when = ` in scenario ${row.scenario} (${balanceSheetShock(row.scenario)})`;
  const share = facts.settings.capital.assumed_uninsured_share;
  const assumed = share === 1 ? "deposits, all assumed to be uninsured," : `uninsured deposits, assumed to be ${confidenceLevel(share)} of all,`;
  const deposits = hasFlag(row, "assumed_uninsured_deposits") ? assumed : "uninsured deposits";
  return ` would be insolvent after a run on ${percent(row.run_to_insolvency)} of its ${deposits}${when}.`;
}
