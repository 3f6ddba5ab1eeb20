// Numbers as text. Each gives a dash for null.

export const DASH = "–";

export function numberFormat(options) {
  const format = new Intl.NumberFormat("en", options);
  return (value) => (value === null || value === undefined ? DASH : format.format(value).replace("-", "−"));
}

const decimals = (n, more) => numberFormat({ minimumFractionDigits: n, maximumFractionDigits: n, ...more });
export const whole = decimals(0);
export const oneDecimal = decimals(1);
export const twoDecimals = decimals(2);
const threeDecimals = decimals(3);
export const percent = decimals(1, { style: "percent" });
export const finePercent = decimals(2, { style: "percent" });
export const confidenceLevel = numberFormat({ style: "percent", maximumFractionDigits: 3 });
export const upToThreeDecimals = numberFormat({ maximumFractionDigits: 3 });
export const compact = numberFormat({ notation: "compact", compactDisplay: "long", maximumSignificantDigits: 3 });
export const twoDigits = numberFormat({ maximumSignificantDigits: 2 });
const threeDigits = numberFormat({ minimumSignificantDigits: 3, maximumSignificantDigits: 3 });

// A model never means "impossible" or "certain", so neither is rounded to.
export const probability = (p) => (p === null ? DASH : p < 0.00005 ? "<0.01%" : p > 0.99995 ? ">99.99%" : finePercent(p));
// A failure probability is good to two digits at best.
const twoDigitPercent = numberFormat({ style: "percent", minimumSignificantDigits: 2, maximumSignificantDigits: 2 });
export const chance = (p) => (p === null ? DASH : p < 0.0001 ? "<0.01%" : p < 0.001 ? finePercent(p) : p > 0.99 ? ">99%" : twoDigitPercent(p));
export const pValue = (p) => (p !== null && p < 0.001 ? "<0.001" : threeDecimals(p));
export const basisPoints = (bp) => (bp !== null && Math.abs(bp) < 1 ? "<1" : whole(bp));
export const coefficient = (x) => (x && Math.abs(x) < 1e-4 ? x.toExponential(2).replaceAll("-", "−") : threeDigits(x));
// XXX is the code for no currency.
export const inCurrency = (amount, currency) => (amount === null ? DASH : `${compact(amount)} ${currency === "XXX" ? "" : currency}`.trim());
