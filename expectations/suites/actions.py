"""The actions feed. An action may be announced ahead, so its date may be in the future."""

from expectations.context import FeedContext
from expectations.rules import Rule, not_negative, not_too_early, positive


def rules(context: FeedContext) -> list[Rule]:
    return [not_too_early("ex_date"), positive("split_ratio"), not_negative("dividend")]
