"""The figures of some lines: each as a number in whole units, with its record."""

from collections import Counter
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from flows.ingest.reading.grid import Indexes, Mask, mask, texts
from flows.ingest.reading.known.vocabulary import folded
from flows.ingest.reading.refusal import Refusal, listed, quoted
from flows.ingest.reading.returns.columns import title_of
from flows.ingest.reading.returns.lines import Line, ReturnTable
from flows.ingest.reading.returns.records import Records
from flows.ingest.reading.returns.words import HEADERS
from flows.ingest.reading.values.decimal_mark import clear_winner, decimal_mark
from flows.ingest.reading.values.numbers import NIL, Floats, NumberColumn, missing_marks
from flows.ingest.reading.values.units import powers_in
from flows.settings.sources import SourceSettings

_SAMPLE_ROWS = 2000


@dataclass(frozen=True)
class Amounts:
    """Those of one line. A blank or a dash is nil, and has no entry."""

    records: Indexes
    values: Floats
    """As printed. NaN where a cell says that the figure is not known, or cannot be read."""
    months: Floats
    rows: Indexes
    unreadable: dict[int, str]
    """By position."""
    has_own_unit: Mask


def amounts_of(lines: list[Line], records: Records, source: SourceSettings) -> dict[Line, Amounts]:
    """All are parsed together, so that a figure in one line can show the decimal mark of another."""
    for table in {line.table: None for line in lines}:
        _check_has_figures(table, source)
    pieces = [(line, figures, at) for line in lines for figures in line.figures for at in figures.positions]
    rows = [line.table.rows[line.rows] for line, _, _ in pieces]
    cells = pa.concat_arrays(
        [
            texts([]),
            *(line.table.block.column(at, each) for (line, _, at), each in zip(pieces, rows, strict=True)),
        ]
    )
    places = [
        line.table.block.cells.grid.lines[each] for (line, _, _), each in zip(pieces, rows, strict=True)
    ]
    parsed = NumberColumn(cells, missing_marks(source.missing))
    mark = source.decimal or decimal_mark(
        parsed, cells, np.concatenate([np.empty(0, np.int64), *places]), lambda: _votes(lines), None
    )
    numbers = parsed.read(mark)
    is_nil = mask(pc.match_substring_regex(cells, f"^$|{NIL}"))
    is_unreadable = numbers.is_unreadable | numbers.is_proportion
    values = np.where(is_nil, 0, np.where(is_unreadable, np.nan, numbers.values))

    found, start = {}, 0
    for line in lines:
        parts: list[tuple[Any, ...]] = []
        for figures in line.figures:
            at = start + np.arange(len(figures.positions) * len(line.rows)).reshape(
                len(figures.positions), -1
            )
            start += at.size
            given = np.flatnonzero(~is_nil[at].all(axis=0))
            numbered, months = (each[line.rows[given]] for each in records.of(line.table, figures))
            at, signs = at[:, given], np.array([sign for _, sign in figures.terms])
            telling = at[is_unreadable[at].argmax(axis=0), np.arange(len(given))]
            parts.append(
                (
                    numbered,
                    (signs[:, None] * values[at]).sum(axis=0),
                    months,
                    line.table.rows[line.rows[given]],
                    telling,
                )
            )
        whose, sums, spans, own_rows, telling = map(np.concatenate, zip(*parts, strict=True))
        bad = {at: str(cells[telling[at]].as_py()) for at in np.flatnonzero(is_unreadable[telling]).tolist()}
        found[line] = Amounts(whose, sums, spans, own_rows, bad, numbers.is_multiplied[telling])
    return found


def _check_has_figures(table: ReturnTable, source: SourceSettings) -> None:
    if table.columns.across or table.columns.figures:
        return
    titles = [title_of(table.block, at) for at in table.columns.rivals]
    refusal = Refusal(
        f"each line has figures in several columns: {listed(titles, 8)}"
        if titles
        else "no column has figures",
        "Name the column to read as `value` under `columns`, or list those to add up.",
        line=int(table.block.cells.grid.lines[table.block.rows[0]]),
        setting=[
            f"columns = {{ value = {title if title.isdecimal() else quoted(title)} }}"
            for title in titles[:1]
            if "value" not in source.columns
        ],
    )
    refusal.sheet = table.block.sheet
    raise refusal


def _votes(lines: list[Line]) -> Counter[str]:
    votes: Counter[str] = Counter()
    for table in {line.table: None for line in lines}:
        for at in table.columns.across or [at for each in table.columns.figures for at in each.positions]:
            column = NumberColumn(table.block.column(at, table.rows[:_SAMPLE_ROWS]))
            if mark := clear_winner(column.votes):
                votes[mark] += column.votes[mark]
    return votes


def stated_power(line: Line) -> tuple[int, str] | None:
    """The power of ten in which a line's money is printed, and where the return says so."""
    table, block = line.table, line.table.block
    headers = [block.headers[at] for figures in line.figures for at in figures.positions]
    # `Deposits above 1 million` names no unit, and `Deposits (million)` does.
    endings = [
        name[max(name.rfind("("), name.rfind(",")) :] for name in line.names if "(" in name or "," in name
    ]
    over = (
        [] if table.columns.across else [name for header in headers for name in header.names if len(name) > 2]
    )
    units = [
        at
        for at, header in enumerate(block.headers)
        if any(folded(name) in HEADERS["unit"] for name in header.names)
    ]
    beside = [cell for at in units for cell in pc.unique(block.column(at, table.rows[line.rows])).to_pylist()]
    for near, place in ((endings, "its label"), (beside, "its column of units"), (over, "its header")):
        powers = {power for text in near for power in powers_in(text)}
        if len(powers) > 1:
            raise Refusal(f"{line.names[0]!r} has figures in different units", "Give each unit its own file.")
        if powers:
            return powers.pop(), place
    return table.stated.power
