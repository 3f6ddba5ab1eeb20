"""Cutting a sheet into its tables, each with its captions and header rows, by where the numbers stand."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from flows.ingest.reading.grid import Grid, Indexes, Mask, mask, texts
from flows.ingest.reading.known.vocabulary import MISSING, folded
from flows.ingest.reading.returns.words import LABELS

_NUMBER = r"^[-+(\x{2212}\p{Sc} ]*\p{Nd}[\p{Nd}.,' \x{a0}\x{202f}]*([eE][-+]?\d+)?[-)% ]*$"
# 31.12.2024 is a date, and 1.2.3 a line's number.
_DOTTED = r"^\d+\.\d\d?\.\d|^\d+\.\d+\.\d\d?($|\.)"
# It stands for a figure, and would otherwise make a header of its row.
_FAILED_FORMULA = r"^#[A-Z/0]+[!?]$"
_YEAR_OR_DATE = re.compile(r"(19|20)\d\d((0[1-9]|1[0-2])([0-3]\d)?)?")
_SAMPLE_ROWS = 50
_MOST_HEADER_ROWS = 5


class Cells:
    """A grid, and which of its cells are numbers or words. A mark for a missing value is neither."""

    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        self._flat = pa.concat_arrays(grid.columns) if grid.columns else texts([])
        is_filled = pc.binary_length(self._flat).to_numpy() > 0
        is_number = mask(pc.match_substring_regex(self._flat, _NUMBER))
        is_number = is_number & ~mask(pc.match_substring_regex(self._flat, _DOTTED))
        is_mark = mask(pc.is_in(pc.utf8_lower(self._flat), texts(MISSING)))
        is_number = is_number | mask(pc.match_substring_regex(self._flat, _FAILED_FORMULA))
        self.is_filled, self.is_number, self.is_text = (
            each.reshape(len(grid.columns), len(grid)).T
            for each in (is_filled, is_number, is_filled & ~is_number & ~is_mark)
        )

    def at(self, rows: Indexes | int, columns: Indexes | int) -> pa.Array:
        return self._flat.take(np.asarray(columns * len(self.grid) + rows))

    def row(self, index: int) -> list[str]:
        return list(self.at(index, np.arange(len(self.grid.columns))).to_pylist())


@dataclass(frozen=True)
class Header:
    names: tuple[str, ...]
    """The column's own cells, from the top: often a code and a label."""
    groups: tuple[str, ...]
    """What stands over several columns."""


@dataclass(frozen=True, eq=False)
class Block:
    cells: Cells
    captions: list[str]
    """The rows between the table before and this one's header."""
    header_rows: list[int]
    rows: Indexes
    """Those under the header, among which a row with no figure is a heading."""

    @property
    def sheet(self) -> str | None:
        return self.cells.grid.sheet

    @cached_property
    def _has_numbers(self) -> Mask:
        return np.asarray((self.cells.is_filled & ~self.cells.is_text)[self.rows].any(axis=1))

    @cached_property
    def is_numeric(self) -> Mask:
        """By column: it has numbers, and no more words than numbers."""
        rows = self.rows[self._has_numbers]
        n_numbers = self.cells.is_number[rows].sum(axis=0)
        return np.asarray((n_numbers > 0) & (n_numbers >= self.cells.is_text[rows].sum(axis=0)))

    @cached_property
    def has_figures(self) -> Mask:
        """By row. A mistyped figure counts, so that it is reported and not taken for a heading."""
        words = self.cells.is_text[self.rows]
        is_after_words = np.cumsum(words, axis=1) > 1
        return np.asarray(self._has_numbers | (words & is_after_words & self.is_numeric).any(axis=1))

    @cached_property
    def headers(self) -> list[Header]:
        rows = [self.cells.row(index) for index in self.header_rows]
        is_naming = [
            2 * (self.cells.is_filled[index] & self.is_numeric).sum() > self.is_numeric.sum()
            for index in self.header_rows
        ]
        headers, over = [], [""] * len(rows)
        for column in range(len(self.is_numeric)):
            own = [row[column] for row in rows]
            over = [cell or before for cell, before in zip(own, over, strict=True)]
            names = [cell for cell, naming in zip(own, is_naming, strict=True) if cell and naming]
            # A cell that is merged downwards has its text in the top row.
            names = names or [cell for cell in own if cell][-1:]
            groups = [cell for cell, naming in zip(over, is_naming, strict=True) if cell and not naming]
            headers.append(Header(tuple(names), tuple(cell for cell in groups if cell not in names)))
        return headers

    @cached_property
    def header_cells(self) -> list[str]:
        return [cell for index in self.header_rows for cell in self.cells.row(index) if cell]

    @cached_property
    def footnotes(self) -> list[list[str]]:
        """The rows after its last figures, if no other table follows."""
        last = self.rows[self.has_figures][-1:]
        return (
            [list(filter(None, self.cells.row(row))) for row in self.rows[self.rows > last].tolist()]
            if len(last)
            else []
        )

    def column(self, position: int, rows: Indexes | None = None) -> pa.Array:
        return self.cells.at(self.rows if rows is None else rows, position)


def blocks_of(cells: Cells, is_key_header: Callable[[str], bool]) -> list[Block]:
    is_data, is_counting = _rows_of_figures(cells, is_key_header)
    starts = np.flatnonzero(is_data & ~np.r_[False, is_data[:-1]]).tolist()
    ends = (np.flatnonzero(is_data & ~np.r_[is_data[1:], False]) + 1).tolist()
    found: list[tuple[int, list[int], int]] = []
    for above, start, end in zip([0, *ends], starts, ends, strict=False):
        between = [row for row in range(above, start) if not is_counting[row]]
        header_rows = _header_rows(cells, between, slice(start, min(end, start + _SAMPLE_ROWS)), bool(found))
        if header_rows or not found:
            found.append((above, header_rows, header_rows[-1] + 1 if header_rows else start))
    blocks = []
    for (above, header_rows, first), (end, *_) in pairwise([*found, (len(is_data), [], 0)]):
        captions = [
            " ".join(filter(None, cells.row(row))) for row in range(above, min([*header_rows, first]))
        ]
        rows = np.arange(first, end)
        blocks.append(Block(cells, captions, header_rows, rows[~is_counting[rows]]))
    return blocks


def _rows_of_figures(cells: Cells, is_key_header: Callable[[str], bool]) -> tuple[Mask, Mask]:
    """The rows whose numbers are figures, and those that only count the columns."""
    is_data: Mask = np.asarray((cells.is_filled & ~cells.is_text).any(axis=1))
    is_counting = np.zeros(len(is_data), dtype=np.bool_)
    follows_gap = np.r_[True, ~is_data[:-1] | (np.diff(cells.grid.lines) > 1)][: len(is_data)]
    for start in np.flatnonzero(is_data & follows_gap).tolist():
        for row in range(start, min(start + _MOST_HEADER_ROWS, len(is_data))):
            texts_of_row = cells.row(row)
            numbers = [
                cell for cell, is_one in zip(texts_of_row, cells.is_number[row], strict=True) if is_one
            ]
            digits = [cell.strip("()") for cell in numbers]
            if len(digits) > 2 and digits == [str(n) for n in range(1, len(digits) + 1)]:
                is_counting[row] = True
            elif not numbers or not _names_columns(cells, row, texts_of_row, numbers, is_data, is_key_header):
                break
            is_data[row] = False
    return is_data, is_counting


def _names_columns(
    cells: Cells,
    row: int,
    written: list[str],
    numbers: list[str],
    is_data: Mask,
    is_key: Callable[[str], bool],
) -> bool:
    """Whether a row's numbers are years or codes that head the columns."""
    is_first = not is_data[:row].any()
    below = slice(row + 1, row + 4)
    if not cells.is_number[below].any() or not all(number.isdecimal() for number in numbers):
        return False
    if all(map(_YEAR_OR_DATE.fullmatch, numbers)):
        years = sorted(int(number[:4]) for number in numbers)
        is_alone = len(years) == 1 and (cells.is_filled[row] & ~cells.is_text[row]).sum() == 1
        is_series = len(years) > 1 and all(later - year <= 1 for year, later in pairwise(years))
        if is_series or (is_first and is_alone):
            return True
    if len(set(numbers)) < len(numbers):
        return False
    words = [cell for cell, is_text in zip(written, cells.is_text[row], strict=True) if is_text]
    if len(words + numbers) > 2 and any(map(is_key, words)):
        return True
    if not is_first:
        return False
    is_over_labels = cells.is_text[row + 1][cells.is_number[row]].all() and not is_data[row + 1]
    is_under_labels = row > 0 and not words and cells.is_text[row + 1].any()
    n_words_over_numbers = (cells.is_text[row] & cells.is_number[below].all(axis=0)).sum()
    return bool(
        ((is_over_labels or is_under_labels) and len(numbers) > 1) or n_words_over_numbers >= len(numbers)
    )


def _header_rows(cells: Cells, between: list[int], body: slice, is_later: bool) -> list[int]:
    """Among the rows between two runs of figures, those that head the second. There may be only headings."""
    is_figure: NDArray[np.bool_] = cells.is_number[body].sum(axis=0) > cells.is_text[body].sum(axis=0)
    first_label = int(cells.is_text[body].any(axis=0).argmax())
    found: list[int] = []
    for row in reversed(between):
        over = np.flatnonzero(cells.is_filled[row] & is_figure)
        heads = len(over) > 0 and (cells.is_filled[row].sum() > 1 or over[0] > first_label)
        # A bank's code and name, above a table that has no header.
        heads = heads and not (cells.is_filled[row].sum() == 2 and cells.is_number[row, 0])
        if not found:
            found += [row] if heads and (not is_later or _starts_a_table(cells, row, over)) else []
            continue
        filled = list(filter(None, cells.row(row)))
        is_fact = len(filled) <= 2 and folded(filled[0]) in LABELS
        is_apart = cells.grid.lines[found[-1]] - cells.grid.lines[row] > 1
        if not heads or is_fact or is_apart or len(found) == _MOST_HEADER_ROWS:
            break
        found.append(row)
    return found[::-1]


def _starts_a_table(cells: Cells, row: int, over: Indexes) -> bool:
    """A row of a table may have a remark in place of each figure, and that is no new header."""
    if len(over) > 1:
        return len(set(cells.at(row, over).to_pylist())) > 1
    is_set_apart = cells.grid.lines[row] - cells.grid.lines[row - 1] > 1 or not cells.is_number[row - 1].any()
    return bool(is_set_apart) or cells.row(row) in map(cells.row, range(min(row, _SAMPLE_ROWS)))
