"""The scenarios feed."""

from expectations.context import FeedContext
from expectations.rules import Rule, measure_between

# Beyond these, a figure is far more likely to be in percent than to be meant.
RANGES = {
    "gdp_growth": (-0.4, 0.4),
    "unemployment": (0, 0.7),
    "policy_rate": (-0.1, 1),
    "depreciation": (-0.9, 4),
}


def rules(context: FeedContext) -> list[Rule]:
    is_counted = measure_between(
        "quarter_is_counted_from_one",
        lambda rows: rows["quarter"].mask(rows["quarter"] % 1 > 0, 0),
        low=1,
        high=100,
        column="quarter",
        reason="quarter is not a whole number from 1",
        remedy="Number the quarters ahead: 1, 2, 3 and so on.",
    )
    return [is_counted, *map(_is_a_fraction, RANGES)]


def _is_a_fraction(column: str) -> Rule:
    low, high = RANGES[column]
    return measure_between(
        f"{column}_is_a_fraction",
        lambda rows: rows[column],
        low=low,
        high=high,
        column=column,
        reason=f"{column} is not between {low} and {high}",
        remedy="Write it as a fraction or with its sign: 4% is 0.04.",
    )
