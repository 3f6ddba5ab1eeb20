"""The rates feed. Zero and negative rates are real."""

from expectations.context import FeedContext
from expectations.rules import Rule, measure_between, not_in_future, not_too_early


def rules(context: FeedContext) -> list[Rule]:
    return [
        not_too_early("date"),
        not_in_future(context, "date"),
        measure_between(
            "rate_in_range",
            lambda rows: rows["rate"],
            low=context.min_rate,
            high=context.max_rate,
            column="rate",
            reason=f"the rate is outside {context.min_rate:g} to {context.max_rate:g}",
            remedy='Give rates as fractions (0.05 for 5%), or set unit = "percent" in a [[sources]] entry, '
            "or change feeds.min_rate or feeds.max_rate.",
        ),
    ]
