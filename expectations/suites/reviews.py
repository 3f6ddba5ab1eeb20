"""The reviews feed."""

import great_expectations.expectations as gxe

from expectations.context import FeedContext
from expectations.rules import Rule, measure_between, not_in_future, not_too_early, present


def rules(context: FeedContext) -> list[Rule]:
    return [
        # Another review of the same bank and day must not fill these in.
        *map(present, ("author", "note")),
        not_too_early("date"),
        not_in_future(context, "date"),
        Rule(
            "alert_level_is_known",
            gxe.ExpectColumnValuesToBeInSet(
                column="alert_level", value_set=["none", "watch", "warning", "critical"]
            ),
            "alert_level",
            "alert_level is not a level",
            "Write none, watch, warning or critical, or leave it blank to keep the model's.",
        ),
        measure_between(
            "expires_after_date",
            lambda rows: (rows["expires_on"] - rows["date"]).dt.days.astype(float),
            low=0,
            column="expires_on",
            reason="the review expires before its date",
            remedy="Correct one of the two dates.",
        ),
    ]
