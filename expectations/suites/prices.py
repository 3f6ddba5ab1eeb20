"""The prices feed. A wild but possible price is flagged later, never rejected: it may be a real crash."""

import great_expectations.expectations as gxe

from expectations.context import FeedContext
from expectations.rules import Rule, not_in_future, not_negative, not_too_early, positive


def rules(context: FeedContext) -> list[Rule]:
    return [
        not_too_early("date"),
        not_in_future(context, "date"),
        *map(positive, ("close", "adj_close", "market_cap", "shares_outstanding", "split_ratio")),
        *map(not_negative, ("volume", "dividend")),
        Rule(
            "adjusted_for_known",
            gxe.ExpectColumnValuesToBeInSet(
                column="adjusted_for", value_set=["splits", "splits_and_dividends"]
            ),
            "adjusted_for",
            "adjusted_for is neither splits nor splits_and_dividends",
            "Leave it blank for a close as traded.",
        ),
    ]
