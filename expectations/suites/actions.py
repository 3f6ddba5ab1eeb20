"""The actions feed. An action may be announced ahead, so its date may be in the future."""

from expectations.context import FeedContext
from expectations.rules import Rule, measure_between, not_negative, not_too_early, positive


def rules(context: FeedContext) -> list[Rule]:
    return [
        not_too_early("ex_date"),
        *map(positive, ("split_ratio", "rights_ratio")),
        *map(not_negative, ("dividend", "rights_price")),
        measure_between(
            "rights_terms_whole",
            lambda rows: (rows["rights_ratio"].isna() != rows["rights_price"].isna()).astype(float),
            high=0,
            column=None,
            reason="a rights issue needs both rights_ratio and rights_price",
            remedy="Add the missing one. Free shares are a split_ratio.",
        ),
    ]
