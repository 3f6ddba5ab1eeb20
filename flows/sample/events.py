"""What happens to the members of a real sector: one is taken over, one stops reporting, some are reviewed."""

import pandas as pd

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
