"""What each published table and column means.

A column's type, unit and meaning are written once, in `sql/columns/`. A mart's grain and key are the
first lines of its SQL file.
"""

import re
import tomllib
from dataclasses import dataclass
from functools import cache

from flows.warehouse.sql import SQL_ROOT, read_sql, tables_in_build_order


@dataclass(frozen=True)
class Column:
    type: str
    meaning: str
    unit: str | None = None

    @property
    def comment(self) -> str:
        return f"{self.meaning} Unit: {self.unit}." if self.unit else self.meaning


@dataclass(frozen=True)
class Mart:
    name: str
    grain: str
    key: tuple[str, ...]
    model: str | None = None
    """For a large mart whose rows each follow from one row of a model's: only changed units are rewritten."""
    revised_columns: tuple[str, ...] = ()
    """Figures whose changes after publication are recorded."""

    @property
    def comment(self) -> str:
        return f"{self.grain} Key: {', '.join(self.key)}."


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


def describe_column(table: str, name: str) -> Column:
    column = glossary().get(f"{table}.{name}") or glossary().get(name)
    if column is None:
        raise LookupError(f"{table}.{name} has no entry in sql/columns/")
    return column


@cache
def marts() -> tuple[Mart, ...]:
    """The marts in the order in which they can be built."""
    return tuple(_read_header(name) for name in tables_in_build_order("marts", "mart"))


def _read_header(name: str) -> Mart:
    header = dict(re.findall(r"(?m)^-- (grain|key|model|revisions): (.+)$", read_sql(f"marts/{name}")))
    key, revised = (tuple(re.findall(r"\w+", header.get(line, ""))) for line in ("key", "revisions"))
    return Mart(name, header["grain"], key, header.get("model"), revised)
