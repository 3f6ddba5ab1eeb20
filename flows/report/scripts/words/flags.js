// Every flag and status in words. A code that is not listed is shown as it is, with spaces.

import { distinct } from "#data/lists.js";

const LABELS = new Map(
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
  }),
);

const REMEDIES = {
  no_rate: "Add interest rates in their currency to feeds/rates.",
  no_statement: "Add their balance sheets to feeds/statements.",
  no_market_cap: "Add market_cap or shares_outstanding to the feeds.",
};

// A flag or a status.
export const flagInWords = (code) => LABELS.get(code) ?? code.replaceAll("_", " ");
export const flagsInWords = (...lists) => distinct(lists.flatMap((flags) => flags?.split(",") ?? [])).map(flagInWords).join(", ");
export const remedyFor = (code) => REMEDIES[code] ?? null;
