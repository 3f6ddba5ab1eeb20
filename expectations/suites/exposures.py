"""The exposures feed."""

import great_expectations.expectations as gxe

from expectations.context import FeedContext
from expectations.rules import Rule, measure_between, not_in_future, not_negative, not_too_early, present


def rules(context: FeedContext) -> list[Rule]:
    is_another_bank = measure_between(
        "borrower_is_another_bank",
        lambda rows: (rows["borrower_id"] == rows["bank_id"]).astype(float),
        high=0,
        column="borrower_id",
        reason="the bank lends to itself",
        remedy="Correct one of the two ids.",
    )
    found = [not_too_early("date"), not_in_future(context, "date"), not_negative("amount"), is_another_bank]
    found += map(present, ("borrower_id", "amount"))
    if context.known_banks is not None:
        is_known = gxe.ExpectColumnValuesToBeInSet(column="borrower_id", value_set=context.known_banks)
        remedy = "Correct the id, or add it to feeds/banks as a bank or an alias."
        found.append(
            Rule("known_borrower", is_known, "borrower_id", "the borrower is not in the banks feed", remedy)
        )
    return found
