"""The statements feed. Negative equity, income and tier 1 capital are real."""

import sys

import great_expectations.expectations as gxe
import pandas as pd

from expectations.context import FeedContext
from expectations.rules import (
    Rule,
    measure_between,
    not_in_future,
    not_negative,
    not_too_early,
    positive,
    published_after,
)


def _assets(rows: pd.DataFrame) -> "pd.Series[float]":
    return rows["total_assets"].fillna(rows["total_liabilities"] + rows["total_equity"])


def _liabilities(rows: pd.DataFrame) -> "pd.Series[float]":
    return rows["total_liabilities"].fillna(rows["total_assets"] - rows["total_equity"])


def _imbalance(rows: pd.DataFrame, max_minority_share: float) -> "pd.Series[float]":
    gap = rows["total_assets"] - rows["total_liabilities"] - rows["total_equity"]
    # Vendors often give the owners' equity, which leaves the minority interests as a gap.
    minority_interests = gap.clip(0, max_minority_share * rows["total_equity"].clip(lower=0))
    imbalance = ((gap - minority_interests) / rows["total_assets"]).abs()
    # The core tables take the equity out of such liabilities.
    return imbalance.where(~rows["includes_equity"], 0)


def _split_share(rows: pd.DataFrame) -> "pd.Series[float]":
    return rows[["short_term_liabilities", "long_term_liabilities"]].sum(axis=1) / _liabilities(rows)


def rules(context: FeedContext) -> list[Rule]:
    return [
        not_too_early("period_end"),
        not_in_future(context, "period_end", "published_on"),
        published_after("period_end", "the statement is published before its period ends"),
        Rule(
            "period_months_in_range",
            gxe.ExpectColumnValuesToBeInSet(column="period_months", value_set=list(range(1, 25))),
            "period_months",
            "period_months is not a whole number from 1 to 24",
            "Give the months that the income items cover, or leave it blank.",
        ),
        *map(positive, ("total_assets", "total_liabilities", "shares_outstanding")),
        measure_between(
            "implied_totals_positive",
            lambda rows: pd.concat([_assets(rows), _liabilities(rows)], axis=1).min(axis=1),
            low=sys.float_info.min,
            column="total_equity",
            reason="this equity leaves no assets or no liabilities",
            remedy="Check the totals and their units.",
        ),
        measure_between(
            "balance_sheet_balances",
            lambda rows: _imbalance(rows, context.max_minority_share),
            high=context.balance_tolerance,
            column="total_assets",
            reason=f"assets differ from liabilities plus equity by over {context.balance_tolerance * 100:g}%",
            remedy="Correct the totals; count minority interests in equity, "
            "and investment accounts in liabilities.",
        ),
        *map(not_negative, context.never_negative),
        measure_between(
            "split_within_liabilities",
            _split_share,
            high=1 + context.balance_tolerance,
            column=None,
            reason="short-term plus long-term liabilities exceed total liabilities",
            remedy="Check the three figures and their units.",
        ),
        measure_between(
            "bad_loans_within_loans",
            lambda rows: rows["non_performing_loans"] - rows["gross_loans"],
            high=0,
            column="non_performing_loans",
            reason="non-performing loans exceed gross loans",
            remedy="Check the two figures and their units.",
        ),
    ]
