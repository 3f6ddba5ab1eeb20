"""What each column means. Its type, unit and meaning are written once, in `sql/columns/`."""

import tomllib
from dataclasses import dataclass, field
from functools import cache
from typing import Literal

from flows.common.sql import SQL_ROOT

ItemKind = Literal["balance", "income", "count"]


@dataclass(frozen=True)
class Column:
    type: str
    meaning: str
    unit: str | None = None
    item: ItemKind | None = None
    never_negative: bool = False
    headers: list[str] = field(default_factory=list)
    """These three declare an item of the statements, as `statements.toml` explains."""
    formula: str | None = None
    """This declares a ratio, as `ratios.toml` explains."""

    @property
    def comment(self) -> str:
        return f"{self.meaning} Unit: {self.unit}." if self.unit else self.meaning


@cache
def glossary() -> dict[str, Column]:
    """Entries by `column`, or by `table.column` where one table gives a name a meaning of its own."""
    columns: dict[str, Column] = {}
    for path in sorted((SQL_ROOT / "columns").glob("*.toml")):
        for name, entry in tomllib.loads(path.read_text(encoding="utf-8")).items():
            if name in columns:
                raise ValueError(f"column {name} is defined twice; the second is in {path.name}")
            columns[name] = Column(**entry)
    return columns


@cache
def column_names(*files: str) -> set[str]:
    """Those that some files of `sql/columns/` define."""
    texts = ((SQL_ROOT / "columns" / f"{file}.toml").read_text(encoding="utf-8") for file in files)
    return {name.rpartition(".")[2] for text in texts for name in tomllib.loads(text)}


def describe_column(table: str, name: str) -> Column:
    # The mart input_prices has the columns of the feed prices.
    column = glossary().get(f"{table.removeprefix('input_')}.{name}") or glossary().get(name)
    if column is None:
        raise LookupError(f"{table}.{name} has no entry in sql/columns/")
    return column


def statement_items(*kinds: str) -> tuple[str, ...]:
    """Our items of some kinds, or all. `Feed.items` has the user's too."""
    return tuple(
        name for name, column in glossary().items() if column.item and (column.item in kinds or not kinds)
    )


def ratio_formulas() -> dict[str, str]:
    return {name.rpartition(".")[2]: column.formula for name, column in glossary().items() if column.formula}
