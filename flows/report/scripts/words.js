// The marts' codes in words. A code that is not listed is shown as it is, with spaces.

const WORDS = new Map(
  Object.entries({
    // Why a figure is missing.
    insufficient_history: "too little history",
    stale_statement: "statement too old",
    no_statement: "no statement yet",
    no_market_cap: "no market value",
    no_rate: "no interest rate",
    no_cds: "no CDS quotes",
    no_failures: "no failures to test on",
    no_trailing_income: "no full year of income",
    not_converged: "fit did not converge",
    degenerate: "fit not usable",
    no_total_assets: "total assets not reported",
    no_exchange_rate: "no exchange rate for its statement",
    no_daily_prices: "prices are not daily",
    liabilities_include_equity: "its liabilities seem to include equity",
    no_equity: "no assets or equity reported",
    // Caveats.
    before_vintage: "the model was fitted to later data",
    large_level_shift: "a large shift to its country's level",
    statements_look_worse: "its statements look far worse than its share price",
    one_balance_sheet: "rests on one balance sheet",
    statement_jump: "a jump in its statements",
    overdue_statement: "next statement overdue",
    no_liability_split: "liabilities not split by term",
    assumed_asset_vol: "assumed asset volatility",
    foreign_quotes: "from other countries' CDS",
    after_closure: "after the bank closed",
    understated_by_rate: "understated where rates are high",
    at_bound: "fit at a bound",
    leverage_basis: "equity over assets for want of regulatory capital",
    no_tier2: "no tier 2 capital reported",
    cet1_for_tier1: "CET1 for tier 1 capital",
    equity_for_tier1: "equity for tier 1 capital",
    no_npl: "all loans taken as performing",
    no_loans: "loans not reported",
    no_deposits: "deposits not reported",
    no_fixed_rate_assets: "fixed-rate assets not reported",
    no_government_securities: "government securities not reported",
    securities_only: "only securities revalued",
    below_minimum: "already below the minimum",
    counts_gain: "a gain offsets losses",
    implausible_item: "an item out of scale",
    loss_exceeds_base: "loan losses exceed risk-weighted assets",
    investment_accounts_protected: "investment accounts bear no loss",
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

const inWords = (code) => WORDS.get(code) ?? code.replaceAll("_", " ");
const capitalised = (text) => text.charAt(0).toUpperCase() + text.slice(1);
const titled = (code) => capitalised(inWords(code));
const groupingInWords = (grouping) => grouping.split("+").map(inWords).join(" and ");
const flagsInWords = (...lists) => distinct(lists.flatMap((flags) => flags?.split(",") ?? [])).map(inWords).join(", ");
const counted = (n, noun) => `${whole(n)} ${noun}${n === 1 ? "" : "s"}`;

const { drift, own_drift } = facts.settings.default_risk;
const PD_BASIS = own_drift ? "at its own drift" : drift === null ? "risk-neutral" : "at the set drift";
const MONTHS = "January February March April May June July August September October November December".split(" ");

function periodName(periodEnd) {
  if (facts.frequency !== "month") return periodByEnd.get(periodEnd)?.label ?? periodEnd;
  return `${MONTHS[periodEnd.slice(5, 7) - 1]} ${periodEnd.slice(0, 4)}`;
}

const MOST_TALLIED = 12;

// "too little history (12); no prices (3)"
function tally(rows, codeOf, countOf = () => 1) {
  const sum = (among) => among.reduce((total, row) => total + countOf(row), 0);
  const groups = sortedBy([...groupBy(rows, codeOf)], ([code, each]) => [-sum(each), code]);
  const rest = groups.splice(MOST_TALLIED).flatMap(([, each]) => each);
  if (rest.length) groups.push(["other reasons", rest]);
  return groups.map(([code, each]) => `${inWords(code)} (${whole(sum(each))})`).join("; ");
}
