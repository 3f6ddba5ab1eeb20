"""What a return states once: in a table's captions, at the top of its sheet, or on a cover sheet."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import takewhile
from typing import TypeVar

from flows.ingest.reading.formats.document import Document
from flows.ingest.reading.grid import Grid, as_shown, column_number
from flows.ingest.reading.known.vocabulary import folded
from flows.ingest.reading.refusal import NotThisFeed, Refusal, listed
from flows.ingest.reading.returns.blocks import Block, Cells
from flows.ingest.reading.returns.words import LABELS, dates_something_else, names_a_cover
from flows.ingest.reading.shapes.periods import period_in
from flows.ingest.reading.shapes.table import Task
from flows.ingest.reading.values.units import about_money, powers_in

Fact = TypeVar("Fact")
_CELL = re.compile(r"(?:'?(?P<sheet>.+?)'?!)?\$?(?P<column>[A-Z]{1,2})\$?(?P<row>\d{1,4})")
_WHOLE_UNITS = re.compile(r"(?i)\b(full amounts?|whole units|satuan penuh)\b")
_OF_ALL_AMOUNTS = re.compile(r"(?i)\b(amounts|figures|values|data|units?)\b")
_COVER_SHEETS = 4
_MOST_FIGURES_ON_A_COVER = 12
_MOST_CELLS_IN_A_PAIR = 4


@dataclass(frozen=True)
class Place:
    """Rows of text, each as its filled cells."""

    name: str
    rows: list[list[str]]

    @property
    def texts(self) -> list[str]:
        return [" ".join(map(as_shown, row)) for row in self.rows]

    def beside(self, is_label: Callable[[str], bool]) -> Iterator[str]:
        """What stands next to a label, or after its colon."""
        for row in self.rows:
            for at, cell in enumerate(row):
                label, colon, rest = cell.partition(":")
                if colon and rest.strip() and is_label(label):
                    yield rest.strip()
                elif is_label(cell) and at + 1 < len(row) and (len(row) <= _MOST_CELLS_IN_A_PAIR or colon):
                    yield row[at + 1]
                elif is_label(cell) and at + 1 == len(row) == 3:
                    # A form in two languages has the value between its labels.
                    yield row[1]


class Covers:
    """The sheets that have words and few figures, at the front of a workbook or under a cover's name."""

    def __init__(self, document: Document) -> None:
        self.document = document
        self.cells = cache(lambda sheet: Cells(document.grid(sheet)))
        self._rows = cache(self._rows_of)

    def place(self, sheet: str | None) -> Place:
        """For the tables on a sheet."""
        sheets = list(self.document.sheets)
        front = takewhile(lambda name: name != sheet, sheets[:_COVER_SHEETS])
        chosen = dict.fromkeys([*front, *(name for name in sheets if name != sheet and names_a_cover(name))])
        return Place("its cover sheet", [row for name in chosen for row in self._rows(name)])

    def _rows_of(self, sheet: str) -> list[list[str]]:
        try:
            cells = self.cells(sheet)
        except NotThisFeed:
            return []
        if cells.is_number.sum() > _MOST_FIGURES_ON_A_COVER:
            return []
        return [row for row in _filled(cells.grid.head) if len(row) <= _MOST_CELLS_IN_A_PAIR]


class Stated:
    """For one table. The nearest place that states a fact decides it."""

    def __init__(self, block: Block, before: list[Block], covers: Covers, task: Task) -> None:
        """`before` are the tables above it on its sheet."""
        self._block, self._before, self._covers, self._task = block, before, covers, task

    def _places(self) -> Iterator[Place]:
        block, grid = self._block, self._block.cells.grid
        yield Place("its title", _above_figures(block))
        if self._before:
            # A bank's code among the facts at the top makes them look like a small table.
            first = next((each for each in self._before if len(each.rows) > _MOST_FIGURES_ON_A_COVER), block)
            top = _filled(grid.head[: max(first.header_rows, default=0)])
            yield Place("the top of its sheet", [row for row in top if len(row) <= _MOST_CELLS_IN_A_PAIR])
            yield Place("the first table's title", _above_figures(self._before[0]))
        yield self._covers.place(block.sheet)

    def find(
        self,
        what: str,
        read: Callable[[Place], Iterable[Fact]],
        remedy: str,
        places: list[Place] | None = None,
    ) -> tuple[Fact, str] | None:
        """The fact, and where it stands."""
        for place in places or self._places():
            found = list(dict.fromkeys(read(place)))
            if len(found) > 1:
                raise Refusal(
                    f"{place.name} gives more than one {what}: {listed(list(map(str, found)), 4)}", remedy
                )
            if found:
                return found[0], place.name
        return None

    def labelled(self, fact: str) -> tuple[str, str] | None:
        """By the cell or the label that `columns` names, or else by a label that we know."""
        wanted = self._task.source.columns.get(fact)
        if isinstance(wanted, str) and (cell := _CELL.fullmatch(wanted)):
            return (text, f"cell {wanted}") if (text := self._cell(cell)) else None

        def is_label(text: str) -> bool:
            return (
                folded(text) == folded(wanted)
                if isinstance(wanted, str)
                else LABELS.get(folded(text)) == fact
            )

        def read(place: Place) -> list[str]:
            values = [value for value in place.beside(is_label) if folded(value) not in LABELS]
            if fact not in ("period_end", "period_start"):
                return values
            return [day for value in values for day in self._dates_in(value, is_labelled=True)]

        return self.find(fact.replace("_", " "), read, f'Name its cell, as in columns = {{ {fact} = "B2" }}.')

    def date(self, of_columns: list[str | None]) -> tuple[str, str] | None:
        """A title may also give the date of a comparative column, which is not that of the others."""

        def read(place: Place) -> list[str]:
            rows = [row for row in place.rows if not dates_something_else(" ".join(row))]
            days = [day for row in rows for cell in row for day in self._dates_in(cell, is_labelled=False)]
            return [day for day in days if day not in of_columns]

        remedy = 'Name the cell that has the date of the figures, as in columns = { period_end = "B2" }.'
        return self.labelled("period_end") or self.find("date", read, remedy)

    @cached_property
    def power(self) -> tuple[int, str] | None:
        def read(place: Place) -> list[str]:
            powers = [
                power for text in place.texts if len(text) > 2 for power in powers_in(about_money(text))
            ]
            return [f"1e{power}" for power in powers or [0] * any(map(_WHOLE_UNITS.search, place.texts))]

        remedy = "Set scale to the factor that makes whole units of money."
        notes = [
            Place(
                "a note under it",
                [row for row in self._block.footnotes if _OF_ALL_AMOUNTS.search(" ".join(row))],
            )
        ]
        found = self.find("unit", read, remedy) or self.find("unit", read, remedy, notes)
        return (int(found[0][2:]), found[1]) if found else None

    def _dates_in(self, cell: str, *, is_labelled: bool) -> list[str]:
        """The longest runs of words that are dates. A bare number is one only beside a label."""
        words, found, at = as_shown(cell).split(), [], 0
        while at < len(words) <= 60:
            runs = (
                " ".join(words[at : at + n]).strip("(),;:.") for n in range(min(4, len(words) - at), 0, -1)
            )
            day = next(
                (
                    run
                    for run in runs
                    if re.search(r"\d{4}|\d[./-]\d+[./-]\d", run) and period_in(run, self._task)
                ),
                "",
            )
            if day and (is_labelled or not day.isdecimal()):
                found.append(day)
            at += len(day.split()) or 1
        # Of `from 1 January to 30 June`, the last counts.
        return found[-1:] if re.search(r"(?i)\d\W+(to|until|through|-|\u2013)\s", cell) else found

    def _cell(self, cell: re.Match[str]) -> str | None:
        document = self._covers.document
        if cell["sheet"] and cell["sheet"] not in document.sheets:
            return None
        grid: Grid = document.grid(cell["sheet"]) if cell["sheet"] else self._block.cells.grid
        column, rows = column_number(cell["column"]), (grid.lines == int(cell["row"])).nonzero()[0]
        return (
            str(grid.columns[column - 1][rows[0]].as_py())
            if len(rows) and column <= len(grid.columns)
            else None
        )


def _filled(rows: Iterable[list[str]]) -> list[list[str]]:
    return [list(filter(None, row)) for row in rows]


def _above_figures(block: Block) -> list[list[str]]:
    """Its captions, and then each header cell by itself, since the cell beside it is another header."""
    first = min([*block.header_rows, *block.rows[:1].tolist()])
    captions = _filled(map(block.cells.row, range(first - len(block.captions), first)))
    naming = {
        name
        for header, is_figure in zip(block.headers, block.is_numeric, strict=True)
        if is_figure
        for name in header.names
    }
    return captions + [[cell] for cell in block.header_cells if cell not in naming]
