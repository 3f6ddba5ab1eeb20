"""A rule is an expectation with the words to explain its failure. These are the ones that feeds share."""

from collections.abc import Callable
from dataclasses import dataclass

import great_expectations.expectations as gxe
import pandas as pd
from great_expectations.expectations.expectation import ColumnMapExpectation

from expectations.context import FeedContext

EARLIEST_DATE = pd.Timestamp("1900-01-01")
Measure = Callable[[pd.DataFrame], "pd.Series[float] | pd.Series[bool]"]


@dataclass(frozen=True)
class Rule:
    name: str
    expectation: ColumnMapExpectation
    column: str | None
    """The feed's column to blame; None for the row as a whole."""
    reason: str
    remedy: str
    measure: Measure | None = None
    """Computes the expectation's column, when that is not one of the feed's."""


def measure_between(
    name: str,
    measure: Measure,
    *,
    low: float | None = None,
    high: float | None = None,
    column: str | None,
    reason: str,
    remedy: str,
) -> Rule:
    """A range on a quantity derived from the row. A row for which it is null passes."""
    expectation = gxe.ExpectColumnValuesToBeBetween(column=name, min_value=low, max_value=high)
    return Rule(name, expectation, column, reason, remedy, measure)


def present(column: str) -> Rule:
    expectation = gxe.ExpectColumnValuesToNotBeNull(column=column)
    return Rule(f"{column}_present", expectation, column, f"{column} is blank", "Fill it in.")


def positive(column: str) -> Rule:
    expectation = gxe.ExpectColumnValuesToBeBetween(column=column, min_value=0, strict_min=True)
    remedy = "Correct the value, or leave it blank if it is unknown."
    return Rule(f"{column}_positive", expectation, column, f"{column} is not above zero", remedy)


def not_negative(column: str) -> Rule:
    expectation = gxe.ExpectColumnValuesToBeBetween(column=column, min_value=0)
    return Rule(f"{column}_not_negative", expectation, column, f"{column} is negative", "Correct its sign.")


def _days(later: "pd.Series[pd.Timestamp]", earlier: pd.Timestamp) -> "pd.Series[float]":
    return (later - earlier).dt.days.astype(float)


def not_too_early(column: str) -> Rule:
    return measure_between(
        f"{column}_after_1900",
        lambda rows: _days(rows[column], EARLIEST_DATE),
        low=0,
        column=column,
        reason="the date is before 1900",
        remedy="Correct the year.",
    )


def published_after(column: str, reason: str) -> Rule:
    return measure_between(
        f"published_after_{column}",
        lambda rows: (rows["published_on"] - rows[column]).dt.days.astype(float),
        low=0,
        column="published_on",
        reason=reason,
        remedy="Correct one of the two dates.",
    )


def not_in_future(context: FeedContext, *columns: str) -> Rule:
    # One mistyped year would otherwise become the as-of date of the whole warehouse.
    return measure_between(
        "date_not_in_future",
        lambda rows: _days(rows[list(columns)].max(axis=1), pd.Timestamp(context.latest_date)),
        high=0,
        column=columns[0] if len(columns) == 1 else None,
        reason=f"{' or '.join(columns)} is in the future",
        remedy="Correct the date.",
    )


def _readable(defect: str, reason: str, remedy: str) -> Rule:
    name = f"readable_{defect}"
    expectation = gxe.ExpectColumnValuesToBeInSet(column=name, value_set=[False])
    return Rule(name, expectation, None, reason, remedy, lambda rows: rows["defect"] == defect)


def shared_rules(context: FeedContext) -> list[Rule]:
    """Types, keys, required values and a known bank: in that order, as a row's first failure is reported."""
    rules = [
        _readable("shape", "the row does not fit the header", "Quote any cell that holds the separator."),
        _readable("date", "the cell is not a date", "Write it as YYYY-MM-DD, or set date_format."),
        _readable("number", "the cell is not a number", "Write it like 1234.5, or leave it blank."),
    ]
    rules += map(present, context.key)
    if context.n_required:
        rules.append(
            measure_between(
                "has_required_values",
                # On a small integer type, Great Expectations would compare row by row in Python.
                lambda rows: rows["n_required"].astype(float),
                low=context.n_required,
                column=None,
                reason=f"the row needs {context.requirement}",
                remedy="Add the values, or name their columns in a [[sources]] entry.",
            )
        )
    if context.known_banks is not None:
        rules.append(
            Rule(
                "known_bank",
                gxe.ExpectColumnValuesToBeInSet(column="bank_id", value_set=context.known_banks),
                "bank_id",
                "the bank is not in the banks feed",
                "Correct the id, or add it to feeds/banks as a bank or an alias; "
                "known_banks_only leaves other firms out.",
            )
        )
    return rules
