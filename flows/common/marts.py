"""The marts. The first lines of each one's SQL file give its grain, its key and the like."""

import re
from dataclasses import dataclass, replace
from functools import cache

from flows.common.declarations import Declarations
from flows.common.feeds import FEEDS, Feed
from flows.common.graph import header_of, sql_graph
from flows.common.sql import Parts, Query, identifier


@dataclass(frozen=True)
class Mart:
    name: str
    select: str
    grain: str
    key: tuple[str, ...]
    patched_by: str | None = None
    """A date column, if a row is sure to stand for as long as nothing changes in its month or before."""
    history: str | None = None
    """`kept` if each run's rows can be shown again, and `headline` if their changes are revisions too."""
    revised_columns: tuple[str, ...] = ()
    """Of a mart that is too large for the history, the figures whose changes are revisions."""
    inputs: tuple[str, ...] = ()
    """The feeds and sections of the settings that can cause such a change; empty for any."""

    @property
    def table(self) -> str:
        return f"mart.{self.name}"

    @property
    def date_column(self) -> str | None:
        return next((name for name in ("period_end", "date", "statement_date") if name in self.key), None)

    @property
    def comment(self) -> str:
        return f"{self.grain} Key: {', '.join(self.key)}."

    def under(self, declarations: Declarations) -> "Mart":
        """The same mart with the columns that a workspace declares."""
        if node := sql_graph().nodes.get(self.table):
            return replace(self, select=node.select(declarations).text)
        return replace(self, select=_input_mart(declarations.feeds[self.name.removeprefix("input_")]))


@cache
def marts() -> tuple[Mart, ...]:
    nodes = [node for node in sql_graph().nodes.values() if node.schema == "mart"]
    selects = {node.name.removeprefix("mart."): node.select().text for node in nodes}
    selects |= {f"input_{feed.name}": _input_mart(feed) for feed in FEEDS.values() if feed.known_on}
    return tuple(_described(name, select) for name, select in selects.items())


def _input_mart(feed: Feed) -> str:
    # The day from which a row counts is published where it is not simply one of the row's own dates.
    derived = () if feed.known_on in feed.columns else ("known_on",)
    columns = (*feed.row_key, *derived, *(name for name in feed.columns if name not in feed.row_key))
    own = {item.name: f"{item.stored_name} as {identifier(item.name)}" for item in feed.own_items}
    columns = (
        *(name for name in columns if name not in (*feed.appended, *own)),
        *feed.appended,
        *own.values(),
    )
    parts: Parts = {"feed": feed.name, "known_on": str(feed.known_on), "columns": columns}
    return Query.from_file("publish/input_mart", parts).text


def _described(name: str, select: str) -> Mart:
    header = header_of(select)
    key, revised, inputs = (
        tuple(re.findall(r"\w+", header.get(line, ""))) for line in ("key", "revisions", "inputs")
    )
    return Mart(
        name, select, header["grain"], key, header.get("patched"), header.get("history"), revised, inputs
    )
