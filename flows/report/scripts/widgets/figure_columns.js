// The columns of a bank's main figures, in the watchlist and on the page of a bank without charts.

import { el, levelBadge, numberColumn, small, textColumn } from "#widgets/elements.js";
import { overrideOf } from "#widgets/reviews.js";
import { flagInWords } from "#words/flags.js";
import { chance, DASH, oneDecimal, percent, probability, twoDecimals } from "#words/formats.js";
import { countryRank, hasMeasure, isBook, isLevelAssumed, isLeverageBasis, whyNoDistance } from "#words/measures.js";
import { PD_BASIS } from "#words/phrases.js";

export function figureColumns(rows) {
  const has = (name) => rows.some((row) => row[name] !== null);
  const hasMarketDistances = hasMeasure(rows, "dd");
  const isAllLeverage = rows.every((row) => row.capital_ratio === null || isLeverageBasis(row));
  const capitalCell = (row) => [percent(row.capital_ratio), !isAllLeverage && isLeverageBasis(row) && small(" of assets")];
  return [
    textColumn("Alert", (row) => [levelBadge(row.alert_level), overrideOf(row)]),
    rows.some(isLevelAssumed) &&
      numberColumn(["Rank", el("small.unbroken", "in country")], (row) => (row.failure_country_rank === null ? DASH : el("b.unbroken", countryRank(row)))),
    has("failure_probability") && numberColumn(["Failure", el("small.unbroken", "within a year")], failureCell),
    has("capital_ratio") && numberColumn(isAllLeverage ? ["Equity", el("small.unbroken", "of assets")] : ["Capital", small("ratio")], capitalCell),
    has("npl_ratio") && numberColumn(["NPL", el("small.unbroken", "of loans")], (row) => percent(row.npl_ratio)),
    has("dd") && numberColumn(["DD", small("sd")], distanceCell),
    hasMarketDistances && numberColumn(["PD", el("small.unbroken", PD_BASIS)], (row) => (isBook(row) ? DASH : probability(row.pd))),
    !hasMarketDistances && has("var_99") && numberColumn(["VaR", el("small.unbroken", "99%, 1 day")], (row) => percent(row.var_99)),
    !has("dd") && has("z_score") && numberColumn(["Z-score", small("sd")], (row) => oneDecimal(row.z_score)),
  ];
}

const failureCell = (row) => (row.failure_probability === null ? small(flagInWords(row.failure_status)) : el(isLevelAssumed(row) ? "span" : "b", chance(row.failure_probability)));

function distanceCell(row) {
  if (row.dd === null) return small(whyNoDistance(row));
  const kind = isBook(row) ? "book" : row.dd_method === "merton_zero_rate" && "zero rate";
  return [twoDecimals(row.dd), kind && el("small", el("span.unbroken", ` ${kind}`))];
}
