"""The macro feed. A series may be anything, so only the known levels have a range."""

import sys

from expectations.context import FeedContext
from expectations.rules import Rule, measure_between, not_in_future, not_too_early, published_after

LEVELS = ("market_index", "exchange_rate", "industrial_production")


def rules(context: FeedContext) -> list[Rule]:
    return [
        not_too_early("date"),
        not_in_future(context, "date"),
        published_after("date", "the value is published before its date"),
        measure_between(
            "spread_is_a_fraction",
            lambda rows: rows["value"].where(rows["series"] == "sovereign_spread"),
            low=-0.05,
            high=1,
            column="value",
            reason="a sovereign spread is not between -0.05 and 1",
            remedy="Write it as a fraction: 350 basis points are 0.035.",
        ),
        measure_between(
            "level_positive",
            lambda rows: rows["value"].where(rows["series"].isin(LEVELS)),
            low=sys.float_info.min,
            column="value",
            reason="an index or exchange rate is not above zero",
            remedy="Correct the value, or remove the row.",
        ),
    ]
