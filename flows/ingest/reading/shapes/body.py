"""Telling the rows of data under a header from units, totals and notes, and from rows that do not fit."""

import re
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from flows.ingest.reading.grid import Grid, Mask, as_shown, distinct, mask, texts
from flows.ingest.reading.known.vocabulary import TOTALS, folded
from flows.ingest.reading.names import looks_like_ticker
from flows.ingest.reading.refusal import second_table
from flows.ingest.reading.shapes.header_row import Header
from flows.ingest.reading.shapes.headers import meanings
from flows.ingest.reading.values.date_spellings import Calendar, spelling
from flows.ingest.reading.values.dates import DateColumn, calendar_of
from flows.ingest.reading.values.numbers import parse_number
from flows.ingest.reading.values.text import tidy
from flows.ingest.reading.values.units import powers_in
from flows.settings.sources import DATE_PARTS


@dataclass(frozen=True)
class Body:
    rows: Grid
    dates: pa.Array | None
    """The cells of the date key, which may be put together from several columns."""
    units: list[str]
    """The row of units under the header, or blanks."""
    notes: dict[int, str]
    """The rows that are not data, by line."""


def date_positions(header: Header, positions: dict[str, int]) -> dict[str, int]:
    """The date's own column, or else those of its parts."""
    key = header.task.date_key
    if key is None:
        return {}
    parts = {part: positions[part] for part in DATE_PARTS if part in positions}
    if key in positions:
        if "year" not in parts or folded(header.names[positions[key]]) not in ("period", "fiscalperiod"):
            return {key: positions[key]}
        parts.setdefault("quarter", positions[key])
    if "month" in parts:
        parts.pop("quarter", None)
    return parts


def read_body(grid: Grid, header: Header, positions: dict[str, int], value_positions: list[int]) -> Body:
    rows = grid.after(header.last)
    date_columns = date_positions(header, positions)
    dates = _date_cells(rows, header, date_columns) if date_columns else None
    is_heading = np.zeros(len(rows), dtype=bool)
    if dates is not None:
        column = DateColumn(dates, rows.lines, calendar_of(header.task.source))
        is_heading = _headings(rows, column.is_period_among_days)
        is_odd = ~column.is_date | is_heading
    elif (first := header.task.feed.key[0]) in positions and (first == "bank_id" or not header.task.date_key):
        is_odd = _odd_names(rows, header, positions[first])
    else:
        is_odd = np.zeros(len(rows), dtype=bool)
    bank = positions.get("bank_id") if header.task.date_key else None
    odd, data = np.flatnonzero(is_odd), np.flatnonzero(~is_odd)
    banks = set()
    if len(odd) and bank is not None:
        banks = set(pc.unique(rows.columns[bank].take(data)).to_pylist())

    is_note = np.zeros(len(rows), dtype=bool)
    units, notes = [""] * len(header.names), {}
    folded_names = list(map(folded, header.names))
    for index, row in zip(odd.tolist(), rows.rows(odd), strict=True):
        line = int(rows.lines[index])
        keys = [row[position] for position in date_columns.values()]
        has_figures = any(parse_number(row[at]) and not _is_unit(row[at]) for at in value_positions)
        is_outside = not len(data) or index < data[0] or index > data[-1]
        # A last line that was cut short has no figures either, and must not pass for a footer.
        is_stump = any(re.fullmatch(r"[\d/.-]*\d[\d/.-]*", key) for key in keys) or (
            bank is not None and (row[bank] in banks or (index > 0 and looks_like_ticker(row[bank])))
        )
        if list(map(folded, row)) == folded_names:
            is_note[index] = True
            if bank is None and index and is_odd[index - 1] and not is_outside:
                _check_is_a_page_break(rows.rows(np.array([index - 1]))[0], grid.head[: header.first], line)
        elif not has_figures and _is_another_header(row, header):
            raise second_table("with other columns", line)
        elif (
            is_heading[index]
            or _is_total(keys if is_stump else row)
            or (is_outside and not has_figures and not is_stump)
        ):
            is_note[index] = True
            if index == 0 and sum(map(bool, row)) > 1:
                units = row
        if is_note[index]:
            notes[line] = " ".join(as_shown(cell) for cell in row if cell)
    if dates is not None and is_note.any():
        dates = dates.filter(~is_note)
    return Body(rows.where(~is_note), dates, units, notes)


def _headings(rows: Grid, is_period: Mask) -> Mask:
    """A year by itself over that year's days. On the last line, it may be a date that was cut short."""
    is_heading = np.zeros(len(rows), dtype=bool)
    indexes = np.flatnonzero(is_period[:-1])
    is_heading[indexes] = [sum(map(bool, row)) == 1 for row in rows.rows(indexes)]
    return is_heading


def _check_is_a_page_break(above: list[str], titles: list[list[str]], line: int) -> None:
    """A header that comes again under a new title begins another bank's table."""
    if above not in titles and not _is_total(above) and not re.search(r"(?i)\bpage\b", " ".join(above)):
        raise second_table(f"under {' '.join(filter(None, above))[:60]!r}", line)


def _is_unit(cell: str) -> bool:
    return bool(powers_in(cell))


def _is_total(row: list[str]) -> bool:
    return any(folded(cell) in TOTALS for cell in row if len(cell) < 20)


def _is_another_header(row: list[str], header: Header) -> bool:
    found = [meanings(cell, header.task.feed.name) for cell in row if cell]
    return sum(map(bool, found)) > 1 and any(header.task.feed.key[-1] in each for each in found)


def _odd_names(rows: Grid, header: Header, position: int) -> Mask:
    """With no date to go by: a repeated header, a total, and a line of prose or punctuation by itself."""
    is_odd = np.zeros(len(rows), dtype=bool)
    for index, row in enumerate(rows.rows()):
        filled = [cell for cell in row if cell]
        is_prose = len(filled) == 1 and bool(re.search(r":|^\W|\S+ \S+ \S+ \S", filled[0]))
        is_rule = not any(map(folded, filled))
        is_label = folded(row[position]) == folded(header.names[position]) or row[position].lower() == "total"
        is_odd[index] = is_prose or is_rule or is_label
    return is_odd


def _date_cells(rows: Grid, header: Header, columns: dict[str, int]) -> pa.Array:
    parts = {part: rows.columns[position] for part, position in columns.items()}
    return date_from_parts(parts, header.names[columns["year"]] if "year" in columns else "")


def date_from_parts(parts: dict[str, pa.Array], year_header: str) -> pa.Array:
    if len(parts) == 1:
        return next(iter(parts.values()))
    is_fiscal = folded(year_header).startswith("f")
    if "year" in parts:
        # Printed tables give each year once.
        parts["year"] = pc.fill_null_forward(pc.if_else(pc.equal(parts["year"], ""), None, parts["year"]))
    joined, codes = distinct(pc.binary_join_element_wise(*parts.values(), "\x1f", null_handling="replace"))
    return texts(
        [_put_together(dict(zip(parts, each.split("\x1f"), strict=False)), is_fiscal) for each in joined]
    ).take(codes)


def _put_together(parts: dict[str, str], is_fiscal: bool) -> str:
    year, quarter, month, day = (
        tidy(as_shown(parts.get(part, ""))).removesuffix(".0") for part in DATE_PARTS
    )
    finest = next((cell for cell in (day, month, quarter) if cell), "")
    if not finest or spelling(finest, Calendar()):
        return finest
    if quarter:
        year = f"FY{year}" if is_fiscal and year.isdecimal() else year
        return f"{'Q' if quarter.isdecimal() else ''}{quarter} {year}"
    if month.isdecimal():
        return "-".join(filter(None, (year, month, day)))
    return " ".join(filter(None, (day, month, year)))


def misshapen_rows(rows: Grid, header: Header, header_width: int | None) -> dict[int, str]:
    """Rows of a text file with too few or too many cells, whose values may be under the wrong names."""
    if rows.widths is None or header_width is None or not len(rows):
        return {}
    n_named = max(position + 1 for position, name in enumerate(header.names) if name)
    is_bad = rows.widths < n_named
    is_long = rows.widths > header_width
    for column in rows.columns[n_named:]:
        is_bad |= is_long & mask(pc.not_equal(column, ""))
    # An unquoted 1,234 can push a blank last cell out, so that the row only seems to end in a separator.
    suspects = np.flatnonzero(is_long & ~is_bad & (rows.widths > np.bincount(rows.widths).argmax()))
    for index, row in zip(suspects, rows.rows(suspects), strict=True):
        is_bad[index] = rows.separator == "," and any(
            re.fullmatch(r"-?\d{1,3},\d{3}(\.\d+)?", f"{left},{right}") for left, right in pairwise(row)
        )
    return {
        index: f"{rows.widths[index]} cells under {n_named} columns"
        for index in np.flatnonzero(is_bad).tolist()
    }
