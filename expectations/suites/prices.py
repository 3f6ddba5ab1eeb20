"""The prices feed. A wild but possible price is flagged later, never rejected: it may be a real crash."""

from expectations.context import FeedContext
from expectations.rules import Rule, not_in_future, not_negative, not_too_early, positive


def rules(context: FeedContext) -> list[Rule]:
    return [
        not_too_early("date"),
        not_in_future(context, "date"),
        *map(positive, ("close", "adj_close", "market_cap", "shares_outstanding")),
        not_negative("volume"),
    ]
