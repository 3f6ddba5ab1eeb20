"""A mapping: the table that says which of a return's lines make each item."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from difflib import get_close_matches
from functools import cached_property

from flows.ingest.reading.entries import name_matches
from flows.ingest.reading.grid import Grid, as_shown
from flows.ingest.reading.known.vocabulary import folded
from flows.ingest.reading.refusal import Refusal, listed
from flows.ingest.reading.returns.line_names import line_key
from flows.ingest.reading.returns.lines import Line
from flows.ingest.reading.values.date_spellings import ISO, Calendar, spelling
from flows.ingest.reading.values.text import tidy, with_ascii_digits

COLUMNS = ("line", "item", "sign", "choice", "from", "until")
WITHIN = " | "
_SIGNS = {"": 1, "1": 1, "+1": 1, "+": 1, "-1": -1, "-": -1}


@dataclass(frozen=True)
class Term:
    line: str
    item: str
    sign: int = 1
    choice: int = 1
    start: date | None = None
    end: date | None = None
    note: str = field(default="", compare=False, repr=False)


@dataclass(frozen=True)
class Mapping:
    name: str
    terms: tuple[Term, ...]
    unread: frozenset[str] = frozenset()
    """The lines that it lists with no item."""

    @cached_property
    def _keys(self) -> frozenset[str]:
        lines = [*(term.line for term in self.terms), *self.unread]
        return frozenset(line_key(name) for line in lines for name in (line, line.rpartition(WITHIN)[2]))

    def has_line(self, name: str) -> bool:
        return line_key(name) in self._keys


class LineIndex:
    def __init__(self, lines: Iterable[Line]) -> None:
        self._by_key: dict[str, list[Line]] = defaultdict(list)
        for line in lines:
            for key in dict.fromkeys(map(line_key, line.names)):
                self._by_key[key].append(line)

    def named(self, wanted: str) -> list[Line]:
        """`Assets | Other` is the line Other on the sheet, under the heading or with the code Assets."""
        if found := self._by_key.get(line_key(wanted)):
            return found
        *within, name = wanted.split(WITHIN)
        return [
            line
            for line in (self._by_key.get(line_key(name), []) if within else [])
            if all(
                name_matches(each, line.context[0])
                or line_key(each) in map(line_key, line.context + line.names)
                for each in within
            )
        ]

    def shortest_name(self, line: Line, sheet: str | None = None) -> str:
        """What a mapping must call the line so that it means no other. `sheet` may have wildcards."""
        context = [
            each for each in (sheet or line.context[0], *line.context[1:]) if each and WITHIN not in each
        ]
        within = [[], *([each] for each in (*line.names[1:], *context)), [*context[:1], *context[-1:]]]
        names = [*line.names, *(WITHIN.join([*each, line.names[0]]) for each in within)]
        return next(
            (name for name in names if self.named(name) == [line]), WITHIN.join([*context, line.names[0]])
        )


def read_mapping(name: str, grid: Grid, items: Sequence[str]) -> Mapping:
    """Columns other than its own, such as notes, are left alone."""
    rows = grid.rows()
    first = next((at for at, row in enumerate(rows) if {"line", "item"} <= set(map(folded, row))), None)
    if first is None:
        raise Refusal("it has no header with the columns line and item", "Add them.")
    header = list(map(folded, rows[first]))
    terms: dict[Term, int] = {}
    unread = set()
    for number, row in zip(grid.lines[first + 1 :].tolist(), rows[first + 1 :], strict=True):
        cells = {
            column: tidy(as_shown(row[header.index(column)]))
            for column in (*COLUMNS, "note")
            if column in header
        }
        try:
            if not cells["item"]:
                unread.add(cells["line"])
                continue
            term = _term(cells, items)
            if twin := next((each for each in terms if _counts_twice(each, term)), None):
                raise Refusal(
                    f"{term.line!r} is added to {term.item} on line {terms[twin]} already",
                    "Remove one of the two.",
                )
        except Refusal as refusal:
            refusal.line, refusal.sheet = number, grid.sheet
            raise
        terms[term] = number
    return Mapping(name, tuple(terms), frozenset(unread - {""}))


def _term(cells: dict[str, str], items: Sequence[str]) -> Term:
    item = next((each for each in items if folded(each) == folded(cells["item"])), None)
    if not item:
        near = get_close_matches(cells["item"].lower(), items, 3)
        raise Refusal(
            f"{cells['item']!r} is not an item of a statement",
            (f"Did you mean {listed(near)}? " if near else "")
            + "Declare an item of your own under [statements.items].",
        )
    if not cells["line"]:
        raise Refusal(f"{item} has no line", "Name the line, or delete the row.")
    sign, choice = (
        with_ascii_digits(cells.get("sign", "")).removesuffix(".0"),
        cells.get("choice", "").removesuffix(".0"),
    )
    if sign not in _SIGNS:
        raise Refusal(f"the sign is {sign!r}", "Write 1 or -1, or leave it blank.")
    if choice and not choice.isdecimal():
        raise Refusal(f"the choice is {choice!r}", "Write a whole number such as 1 or 2, or leave it blank.")
    start, end = (_day(column, cells.get(column, "")) for column in ("from", "until"))
    if start and end and end < start:
        raise Refusal(f"`until`, {end}, comes before `from`, {start}", "Correct the dates.")
    return Term(cells["line"], item, _SIGNS[sign], int(choice or 1), start, end, cells.get("note", ""))


def _day(column: str, cell: str) -> date | None:
    if not cell:
        return None
    found = spelling(cell, Calendar())
    days = set(found.by_order.values()) if found and (found.form == ISO or len(cell) > 7) else set()
    if len(days) != 1:
        raise Refusal(f"`{column}` is {cell!r}, which is not one clear day", "Write it like 2024-12-31.")
    return days.pop()


def _counts_twice(one: Term, other: Term) -> bool:
    is_alike = (one.item, one.choice, line_key(one.line)) == (other.item, other.choice, line_key(other.line))
    return is_alike and max(one.start or date.min, other.start or date.min) <= min(
        one.end or date.max, other.end or date.max
    )
