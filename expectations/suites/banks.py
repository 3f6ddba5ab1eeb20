"""The banks feed."""

import great_expectations.expectations as gxe

from expectations.context import FeedContext
from expectations.rules import Rule, not_too_early


def rules(context: FeedContext) -> list[Rule]:
    is_yes_or_no = Rule(
        "is_branch_is_yes_or_no",
        gxe.ExpectColumnValuesToMatchRegex(column="is_branch", regex="^(?i:true|false|yes|no|y|n|1|0)$"),
        "is_branch",
        "is_branch is neither true nor false",
        "Write true or false, or leave it blank.",
    )
    return [not_too_early("failed_on"), not_too_early("closed_on"), is_yes_or_no]
