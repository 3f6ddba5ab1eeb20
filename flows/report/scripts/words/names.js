// The methods, alert rules and variables in words. A code that is not listed is shown as it is, with spaces.

const WORDS = new Map(
  Object.entries({
    // Methods.
    merton: "Merton",
    merton_zero_rate: "Merton, zero rate",
    kmv: "KMV",
    mle: "maximum likelihood",
    bystrom: "Byström",
    vasicek: "Vasicek",
    calibrated: "CDS-calibrated",
    ewma: "EWMA",
    garch: "GARCH",
    garch_t: "GARCH-t",
    gjr_garch: "GJR-GARCH",
    egarch: "EGARCH",
    gev: "GEV",
    gpd_static: "GPD, static",
    gpd_dynamic: "GPD, dynamic",
    student_t: "Student t",
    // Alert rules.
    low_dd: "low distance",
    low_book_dd: "low book distance",
    falling_dd: "falling distance",
    basel_zone: "VaR violations",
    stale_statement: "statement too old",
    npl_ratio: "NPL ratio",
    low_z_score: "low Z-score",
    // Variables.
    market_capital_ratio: "market value to assets",
    equity_return: "share return",
    npa_ratio: "NPLs to assets",
    roa: "return on assets",
    roe: "return on equity",
    tier1_capital: "tier 1 capital",
    tier2_capital: "tier 2 capital",
    tier1_to_loans: "tier 1 capital to loans",
    tier1_ratio: "tier 1 ratio",
  }),
);

export const inWords = (code) => WORDS.get(code) ?? code.replaceAll("_", " ");
export const capitalised = (text) => text.charAt(0).toUpperCase() + text.slice(1);
export const titled = (code) => capitalised(inWords(code));
export const groupingInWords = (grouping) => grouping.split("+").map(inWords).join(" and ");
