"""What happens to the members of a real sector: a merger, a late return, reviews and a stress test."""

import io

import numpy as np
import pandas as pd

from flows.common.example_scenario import EXAMPLE_SCENARIO

MERGER_YEARS_AGO = 2
_NOT_ADDED = ("period_months", "shares_outstanding", "fixed_rate_duration")


def with_merger_and_late_bank(feeds: dict[str, pd.DataFrame]) -> dict[str, pd.DataFrame]:
    """One country's smallest listed bank joins its largest, and the other's largest owes two returns."""
    banks, statements = feeds["banks"].copy(), feeds["statements"].reset_index(drop=True)
    last = statements[statements["period_end"] == statements["period_end"].max()].merge(banks)
    listed = last[last["bank_id"].isin(feeds["prices"]["bank_id"].unique())]
    sound = listed[listed["non_performing_loans"] < 0.06 * listed["gross_loans"]].sort_values("total_assets")
    first, second = (list(ids) for _, ids in sound.groupby("country")["bank_id"])
    absorbed, acquirer, late = first[0], first[-1], second[-1]

    # A merger on New Year's Day leaves each year's income whole.
    closed_on = pd.Timestamp(last["period_end"].max().year - MERGER_YEARS_AGO + 1, 1, 1)
    banks.loc[banks["bank_id"] == absorbed, ["closed_on", "merged_into"]] = closed_on, acquirer
    amounts = [name for name in statements.select_dtypes("number") if name not in _NOT_ADDED]
    later = statements[statements["period_end"] >= closed_on]
    kept, added = (later[later["bank_id"] == bank] for bank in (acquirer, absorbed))
    statements.loc[kept.index, amounts] += added[amounts].fillna(0).to_numpy()
    statements = statements.drop(statements.index[statements["bank_id"] == late][-2:])

    def until_closure(frame: pd.DataFrame, day: str) -> pd.DataFrame:
        is_open: pd.Series[bool] = (frame["bank_id"] != absorbed) | (frame[day] < closed_on)
        return frame[is_open]

    return feeds | {
        "banks": banks,
        "statements": until_closure(statements, "period_end"),
        "actions": until_closure(feeds["actions"], "ex_date"),
        **{feed: until_closure(feeds[feed], "date") for feed in ("prices", "cds")},
    }


def with_reviews(feeds: dict[str, pd.DataFrame]) -> dict[str, pd.DataFrame]:
    """Of the two banks with most bad loans, one was reviewed on the last day, and the other long before."""
    statements, last_day = feeds["statements"], feeds["prices"]["date"].max()
    last = statements[statements["period_end"] == statements["period_end"].max()]
    worst = (last["non_performing_loans"] / last["gross_loans"]).nlargest(2).index
    reviews = pd.DataFrame(
        {
            "bank_id": last["bank_id"][worst],
            "date": [last_day, last_day - pd.DateOffset(years=2)],
            "author": "Off-site unit",
            "note": ["Collateral is overvalued, so provisions fall short.", "Nothing to add to the figures."],
            "alert_level": ["critical", None],
            "approver": ["Head of supervision", None],
            "expires_on": [last_day + pd.DateOffset(months=6), None],
        }
    )
    return feeds | {"reviews": reviews}


def with_scenario_and_exposures(feeds: dict[str, pd.DataFrame]) -> dict[str, pd.DataFrame]:
    """Each bank lends to the two largest others of its country, and some lend more than they could lose."""
    rng, statements = np.random.default_rng(0), feeds["statements"].copy()
    bank, ids = pd.factorize(statements["bank_id"])
    for item, base, low, high in (
        ("fx_loans", "gross_loans", 0, 0.4),
        ("net_open_position", "total_equity", -0.15, 0.1),
        ("repricing_gap", "total_assets", -0.15, 0.1),
    ):
        statements[item] = (statements[base] * rng.uniform(low, high, len(ids))[bank]).round(-3)

    last = statements[statements["period_end"] == statements["period_end"].max()].merge(feeds["banks"])
    pairs = last.merge(last[["country", "bank_id", "total_assets"]], on="country", suffixes=("", "_owing"))
    pairs = pairs[pairs["bank_id"] != pairs["bank_id_owing"]].sort_values("total_assets_owing")
    pairs = pairs.groupby("bank_id").tail(2)
    amount = (pairs["total_equity"].abs() * rng.lognormal(0, 0.7, len(pairs))).round(-3)
    exposures = {"bank_id": "bank_id", "bank_id_owing": "borrower_id", "period_end": "date"}
    return feeds | {
        "statements": statements,
        "scenarios": pd.read_csv(io.StringIO(EXAMPLE_SCENARIO)),
        "exposures": pairs[list(exposures)].rename(columns=exposures).assign(amount=amount),
    }
