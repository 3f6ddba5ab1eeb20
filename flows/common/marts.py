"""The marts. The first lines of each one's SQL file give its grain, its key and the like."""

import re
from dataclasses import dataclass
from functools import cache

from flows.common.feeds import FEEDS, Feed, declared_parts
from flows.common.sql import Parts, Query, tables_in_build_order


@dataclass(frozen=True)
class Mart:
    name: str
    select: str
    grain: str
    key: tuple[str, ...]
    patched_by: str | None = None
    """A date column, if a row is sure to stand for as long as nothing changes in its month or before.

    `sql/publish/month_hashes.sql` must then cover all that the mart reads.
    """
    revised_columns: tuple[str, ...] = ()
    """Figures whose changes after publication are recorded."""
    inputs: tuple[str, ...] = ()
    """The feeds and sections of the settings that can cause such a change; empty for any."""

    @property
    def date_column(self) -> str | None:
        return next((name for name in ("period_end", "date", "statement_date") if name in self.key), None)

    @property
    def comment(self) -> str:
        return f"{self.grain} Key: {', '.join(self.key)}."


@cache
def marts() -> tuple[Mart, ...]:
    """The marts in the order in which they can be built."""
    selects = {
        name: Query.from_file(f"marts/{name}", declared_parts()).text
        for name in tables_in_build_order("marts", "mart")
    }
    selects |= {f"input_{feed.name}": _input_mart(feed) for feed in FEEDS.values() if feed.known_on}
    return tuple(_described(name, select) for name, select in selects.items())


def _input_mart(feed: Feed) -> str:
    # The day from which a row counts is published where it is not simply one of the row's own dates.
    derived = () if feed.known_on in feed.columns else ("known_on",)
    columns = (*feed.row_key, *derived, *(name for name in feed.columns if name not in feed.row_key))
    parts: Parts = {"feed": feed.name, "known_on": str(feed.known_on), "columns": columns}
    return Query.from_file("publish/input_mart", parts).text


def _described(name: str, select: str) -> Mart:
    header = dict(re.findall(r"(?m)^-- (grain|key|patched|revisions|inputs): (.+)$", select))
    key, revised, inputs = (
        tuple(re.findall(r"\w+", header.get(line, ""))) for line in ("key", "revisions", "inputs")
    )
    return Mart(name, select, header["grain"], key, header.get("patched"), revised, inputs)
