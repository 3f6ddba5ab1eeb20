"""What happens to the members of a real sector: one is taken over, and a large one stops reporting."""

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
