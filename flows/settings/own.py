"""Settings for a user's own items and ratios."""

import keyword
import re
from collections.abc import Collection, Mapping
from typing import Literal

from pydantic import Field

from flows.common.catalog import column_names, glossary, statement_items
from flows.common.declarations import Declarations, OwnRatio
from flows.common.feeds import LATER_ITEMS, OwnItem
from flows.common.formulas import Comparison, Formula
from flows.settings.section import Section

# The readers and `explain` keep these beside a row's values.
_WORKING_NAMES = (
    *("year", "quarter", "month", "day", "days_back", "statements"),
    *("defect", "defect_column", "defect_text", "source_text"),
)
# The rules of sql/core/checks/returns.
RETURN_RULES = (
    *("part_exceeds_total", "capital_above_equity", "copied_return", "turned_to_zero", "year_to_date_fell"),
    *("gap_in_returns", "unusual_change"),
)
# PostgreSQL would cut a longer name short.
_LONGEST_NAME = 63


class ItemSettings(Section):
    kind: Literal["balance", "income", "number"]
    """Money on the statement's date, money over its period_months, or no money."""
    meaning: str = Field(default="An item that the settings declare.", pattern=r"^[^\x00]+$")
    """The comment on its published column."""


def declarations_from(
    items: Mapping[str, ItemSettings],
    formulas: Mapping[str, str],
    checks: Mapping[str, str],
    variables: Collection[str],
) -> Declarations:
    """`variables` are the names that the studies know. Raises `ValueError`, which names the setting."""
    # Only what stands beside a user's names is reserved, so that a new mart's column takes none from them.
    ours = {
        *column_names("statements", "ratios", "common", "loads", "operations"),
        *_WORKING_NAMES,
        *variables,
    }
    # Where ours has since taken the name and the kind of a user's item, it takes that item's place.
    items = {
        name: item
        for name, item in items.items()
        if name not in LATER_ITEMS or glossary()[name].item != item.kind
    }
    for name in items:
        _check_name("statements.items", name, [*ours, *items.keys() - {name}])
    ratios = []
    for name, text in formulas.items():
        # A ratio that the bank reports may be published as it is, under the item's own name.
        _check_name(
            "ratios.formulas", name, ours - {*LATER_ITEMS} if text.strip() == name else [*ours, *items]
        )
        try:
            ratios.append(OwnRatio(name, Formula.parse(text, [*statement_items(), *items])))
        except ValueError as error:
            raise ValueError(f"in `ratios.formulas.{name}`, {error}") from None
    comparisons = []
    for name, text in checks.items():
        _check_name("checks.formulas", name, RETURN_RULES)
        try:
            comparisons.append((name, Comparison.parse(text, [*statement_items(), *items])))
        except ValueError as error:
            raise ValueError(f"in `checks.formulas.{name}`, {error}") from None
    return Declarations(
        tuple(
            OwnItem(name, "count" if item.kind == "number" else item.kind, item.meaning)
            for name, item in items.items()
        ),
        tuple(ratios),
        tuple(comparisons),
    )


def _check_name(setting: str, name: str, taken: Collection[str]) -> None:
    if not re.fullmatch(r"[a-z][a-z0-9]*(_[a-z0-9]+)*", name) or len(name) > _LONGEST_NAME:
        raise ValueError(
            f"`{setting}` has {name!r}, but a name starts with a letter and has only a to z, digits and "
            f"single underscores between them, {_LONGEST_NAME} at most"
        )
    if keyword.iskeyword(name):
        raise ValueError(f"`{setting}` has {name}, a word that formulas reserve")
    # Headers are matched without their underscores.
    for other in taken:
        if other.replace("_", "") == name.replace("_", ""):
            raise ValueError(f"`{setting}` has {name}, but {other} is already the name of a column or a term")
