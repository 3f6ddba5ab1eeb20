"""A return's tables and the lines in them, before anything is known of what the lines mean."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pyarrow.compute as pc

from flows.ingest.reading.entries import name_matches
from flows.ingest.reading.formats.document import Document
from flows.ingest.reading.grid import Indexes, as_shown, distinct
from flows.ingest.reading.known.vocabulary import folded
from flows.ingest.reading.refusal import NotThisFeed, Refusal, listed
from flows.ingest.reading.returns.blocks import Block, Cells, blocks_of
from flows.ingest.reading.returns.columns import Columns, columns_of, is_key_header, positions_named, sides_of
from flows.ingest.reading.returns.figure_columns import Figures
from flows.ingest.reading.returns.line_names import line_key
from flows.ingest.reading.returns.stated import Covers, Stated
from flows.ingest.reading.shapes.table import Task
from flows.ingest.reading.values.units import powers_in


@dataclass(frozen=True, eq=False)
class ReturnTable:
    block: Block
    columns: Columns
    stated: Stated
    rows: Indexes
    """Those that have figures, and that `where` keeps."""

    @cached_property
    def lines(self) -> list["Line"]:
        block, sheet = self.block, (self.block.sheet or "",)
        if self.columns.across:
            every, lines, seen = np.arange(len(self.rows)), [], Counter[object]()
            for at in self.columns.across:
                header = block.headers[at]
                seen[key := tuple(map(line_key, header.names))] += 1
                context = (*sheet, *block.captions[-1:], *header.groups, f"#{seen[key]}")
                lines.append(
                    Line(self, _with_bare_names(header.names), context, every, (Figures(((at, 1),)),))
                )
            return lines
        if not self.columns.names or not len(self.rows):
            return []
        figures = tuple(self.columns.figures)
        cells = [block.column(at, self.rows) for at in self.columns.names]
        joined, codes = distinct(pc.binary_join_element_wise(*cells, "\x1f"))
        names = [
            tuple(dict.fromkeys(as_shown(name) for name in each.split("\x1f") if name)) for each in joined
        ]
        if self.columns.keys:
            order = np.argsort(codes, kind="stable")
            rows = np.split(order, np.flatnonzero(np.diff(codes[order])) + 1)
            return [
                Line(self, *each, figures)
                for each in zip(names, [sheet] * len(rows), rows, strict=True)
                if each[0]
            ]
        lines, seen, headings = [], Counter(), self._nearest_headings()
        for at, code in enumerate(codes.tolist()):
            seen[key := tuple(map(line_key, names[code]))] += 1
            context = (*sheet, *block.captions[-1:], *headings[at], f"#{seen[key]}")
            lines += [Line(self, names[code], context, np.array([at]), figures)] if names[code] else []
        return lines

    @cached_property
    def headings(self) -> dict[int, tuple[str, ...]]:
        """The cells of each row that has no figure. Some are lines that the bank has left blank."""
        rows = self.block.rows[~self.block.has_figures].tolist()
        return {row: tuple(filter(None, self.block.cells.row(row))) for row in rows}

    def _nearest_headings(self) -> list[tuple[str, ...]]:
        headings = [(), *self.headings.values()]
        return [headings[at] for at in np.searchsorted(list(self.headings), self.rows)]


@dataclass(frozen=True, eq=False)
class Line:
    table: ReturnTable
    names: tuple[str, ...]
    """Its code and its labels."""
    context: tuple[str, ...]
    """What tells it from another of its name: its sheet, its headings, and `#2` for the second."""
    rows: Indexes
    """Positions among the table's rows."""
    figures: tuple[Figures, ...]


def _with_bare_names(names: tuple[str, ...]) -> tuple[str, ...]:
    """`Total assets (USD thousands)` is also `Total assets`, so that a new unit needs no new mapping."""
    bare = [
        name[: name.rfind("(")].strip()
        for name in names
        if "(" in name and powers_in(name[name.rfind("(") :])
    ]
    return (*map(as_shown, names), *filter(None, bare))


def tables_of(
    document: Document, task: Task, sheets: list[str], is_line: Callable[[str], bool]
) -> list[ReturnTable]:
    """The tables on the sheets that match one of the patterns, or with no pattern on every visible sheet."""
    chosen: list[str | None] = [
        sheet
        for sheet, is_visible in document.sheets.items()
        if (any(name_matches(pattern, sheet) for pattern in sheets) if sheets else is_visible)
    ]
    if document.sheets and not chosen:
        raise Refusal(
            f"it has no sheet {listed(sheets)}; its sheets are {listed(list(document.sheets), 30)}",
            "Name the sheet to read.",
        )
    covers, tables = Covers(document), list[ReturnTable]()
    for sheet in chosen or [None]:
        try:
            tables += _on_sheet(covers.cells(sheet), covers, task, is_line)
        except Refusal as refusal:
            refusal.sheet = sheet
            if not isinstance(refusal, NotThisFeed) or len(chosen) < 2:
                raise
    for name in task.source.where:
        if not any(positions_named(table.block, name) for table in tables):
            raise Refusal(f"`where` names {name!r}, which heads no column", "Correct the name.")
    return tables


def _on_sheet(
    cells: Cells, covers: Covers, task: Task, is_line: Callable[[str], bool]
) -> Iterator[ReturnTable]:
    named = set(map(folded, task.source.named_headers))
    blocks = blocks_of(cells, lambda cell: is_key_header(cell) or folded(cell) in named)
    for number, side in ((number, side) for number, block in enumerate(blocks) for side in sides_of(block)):
        block = blocks[number]
        stated = Stated(block, blocks[:number], covers, task)
        table = ReturnTable(
            block, columns_of(block, side, task, is_line), stated, block.rows[block.has_figures]
        )
        for name, wanted in task.source.where.items():
            for position in positions_named(block, name):
                patterns = list(map(str, wanted if isinstance(wanted, list) else [wanted]))
                values, codes = distinct(block.column(position, table.rows))
                is_kept = [any(name_matches(each, as_shown(value)) for each in patterns) for value in values]
                table = replace(table, rows=table.rows[np.array(is_kept, dtype=bool)[codes]])
        yield table
