"""The mistakes that real files have."""

import pandas as pd

# With fewer rows, one bad row would be a large enough share of its file to stop the run.
FEWEST_STATEMENTS = 40


def with_faults(feeds: dict[str, pd.DataFrame]) -> dict[str, pd.DataFrame]:
    """Add a negative price, an unknown bank, a repeated row, a bad tick and an unbalanced statement."""
    prices, statements = feeds["prices"].reset_index(drop=True), feeds["statements"].reset_index(drop=True)
    sample = prices.iloc[[len(prices) // 2]]
    bad_prices = [sample.assign(close=-sample["close"]), sample.assign(bank_id="NO-SUCH-BANK"), sample]
    prices.loc[len(prices) // 8, ["close", "market_cap"]] *= 100
    if len(statements) >= FEWEST_STATEMENTS:
        statements.loc[[len(statements) // 4], "total_equity"] *= 10
    return feeds | {"prices": pd.concat([prices, *bad_prices]), "statements": statements}
