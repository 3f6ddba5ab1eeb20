"""The CDS feed."""

from expectations.context import FeedContext
from expectations.rules import Rule, not_in_future, not_too_early, positive


def rules(context: FeedContext) -> list[Rule]:
    return [not_too_early("date"), not_in_future(context, "date"), positive("spread_bp")]
