// The figures that can be charted across banks. Book and market distances are never one measure.
// Colour ranges are fixed, so that a colour means the same in every report and a sound system looks pale.

import { banks } from "#data/figures.js";
import { flagInWords } from "#words/flags.js";
import { basisPoints, chance, confidenceLevel, finePercent, oneDecimal, percent, probability, twoDecimals } from "#words/formats.js";
import { inWords, titled } from "#words/names.js";
import { PD_BASIS } from "#words/phrases.js";

export const isBook = (row) => row.dd_method === "book";
export const isLeverageBasis = (row) => row.capital_flags?.includes("leverage_basis") ?? false;
const whyNoRatio = (row) => (row.ratios_statement_date ? "not in the statements" : "no current statement");

export function whyNoDistance(row) {
  const lastPrice = row.last_price_date ?? banks.get(row.bank_id)?.last_price_date;
  return row.status === "no_prices" && lastPrice && lastPrice < row.period_end
    ? `no prices after ${lastPrice}`
    : flagInWords(row.status);
}

const whyNoVar = (row) => (row.var_status && row.var_status !== "ok" ? flagInWords(row.var_status) : "no price in the period");

export const MEASURES = {
  failure_probability: {
    name: "Failure probability",
    unit: "within a year",
    format: chance,
    isFraction: true,
    isLogarithmic: true,
    of: (row) => row.failure_probability,
    whyNot: (row) => flagInWords(row.failure_status),
    colourRange: [0.001, 0.1],
  },
  dd: {
    name: "Market distance to default",
    unit: "standard deviations",
    format: twoDecimals,
    lowerIsRiskier: true,
    of: (row) => (isBook(row) ? null : row.dd),
    whyNot: (row) => (isBook(row) ? "no market figures" : whyNoDistance(row)),
    colourRange: [0, 6],
  },
  book_dd: {
    name: "Book distance to default",
    unit: "standard deviations",
    format: twoDecimals,
    lowerIsRiskier: true,
    of: (row) => (isBook(row) ? row.dd : null),
    whyNot: (row) => (row.dd === null ? whyNoDistance(row) : "has a market distance instead"),
    colourRange: [0, 8],
  },
  var_99: {
    name: "One-day 99% VaR",
    unit: "daily log return",
    format: percent,
    isFraction: true,
    of: (row) => row.var_99,
    whyNot: whyNoVar,
    colourRange: [0, 0.16],
  },
  npl_ratio: {
    name: "NPL ratio",
    unit: "share of gross loans",
    format: finePercent,
    isFraction: true,
    of: (row) => row.npl_ratio,
    whyNot: whyNoRatio,
    colourRange: [0, 0.2],
  },
  z_score: {
    name: "Z-score",
    unit: "standard deviations",
    format: oneDecimal,
    lowerIsRiskier: true,
    of: (row) => row.z_score,
    whyNot: (row) => (row.ratios_statement_date ? "too few years of income" : "no current statement"),
    colourRange: [0, 40],
  },
};

// Only the studies use these.
export const STUDY_MEASURES = {
  ...MEASURES,
  pd: { name: "Market default probability", unit: PD_BASIS, format: probability, isFraction: true },
  book_pd: { name: "Book default probability", unit: PD_BASIS, format: probability, isFraction: true },
  es_99: { name: "One-day 99% ES", unit: "daily log return", format: percent, isFraction: true },
};

const STUDY_FIGURES = {
  dd: { name: "Distance to default", unit: "standard deviations", format: twoDecimals, lowerIsRiskier: true },
  pd: { name: "Default probability", unit: PD_BASIS, format: probability, isFraction: true },
  pd_logit: { name: "Logit default probability", unit: "probability", format: probability, isFraction: true },
  spread_bp: { name: "Spread", unit: "basis points", format: basisPoints },
  equity_vol: { name: "Share volatility", unit: "a year", format: percent, isFraction: true },
  asset_vol: { name: "Asset volatility", unit: "a year", format: percent, isFraction: true },
  period_vol: { name: "Share volatility", unit: "over the period", format: percent, isFraction: true },
  var: { name: "One-day VaR", unit: "daily log return", format: percent, isFraction: true },
  es: { name: "One-day ES", unit: "daily log return", format: percent, isFraction: true },
  capital_charge: { name: "Capital charge", unit: "share of the position, from one-day VaR", format: percent, isFraction: true },
};

// A study can be of any figure, named as flows/settings/measures.py says: "roe", "var_95" or "naive.dd".
export function studyMeasure(key) {
  if (key in STUDY_MEASURES) return STUDY_MEASURES[key];
  const [, method, figure, level] = key.match(/^(?:(\w+)\.)?(\w+?)(?:_([5-9]\d+))?$/);
  const known = STUDY_FIGURES[figure] ?? { name: titled(figure), unit: "ratio", format: finePercent, isFraction: true, lowerIsRiskier: true };
  const name = [known.name, level && `at ${confidenceLevel(Number(`0.${level}`))}`, method && `(${inWords(method)})`];
  return { ...known, name: name.filter(Boolean).join(" ") };
}

export const hasMeasure = (rows, key) => rows.some((row) => MEASURES[key].of(row) !== null);
export const measuresIn = (rows) => Object.keys(MEASURES).filter((key) => hasMeasure(rows, key));
export const measureOptions = (keys) => keys.map((key) => [key, studyMeasure(key).name]);
export const riskOrder = (measure, value) => (value === null ? null : measure.lowerIsRiskier ? value : -value);
export const directionOf = (measure) => `${measure.lowerIsRiskier ? "Lower" : "Higher"} is riskier.`;

// The reader's choice if it is on offer, or else the first that has figures among `rows`.
export function chosenMeasure(choice, keys, rows) {
  return keys.includes(choice) ? choice : (keys.find((key) => hasMeasure(rows, key)) ?? keys[0]);
}

// Where nobody knows how often a country's banks fail, a bank's rank says more than its probability.
export const isLevelAssumed = (row) => row.failure_country_rank !== null && Boolean(row.failure_flags?.includes("level_assumed"));
export const countryRank = (row) => `${row.failure_country_rank} of ${row.n_ranked_in_country}`;
