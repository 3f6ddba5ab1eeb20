"""A sheet or a text file as columns of text, before anything is known of its meaning."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime
from functools import cached_property
from itertools import islice, zip_longest

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from flows.ingest.reading.refusal import NotThisFeed, Refusal
from flows.settings.sources import LimitSettings

Mask = NDArray[np.bool_]
Indexes = NDArray[np.int64]

# A header is looked for among this many rows.
HEAD_ROWS = 100
_BATCH_CELLS = 500_000
_PADDING = " \t\r\n\0\x1a\xa0\u2007\u2009\u200b\u200e\u200f\u202a\u202b\u202c\u202f\u3000\ufeff"
_TYPED_NUMBER = re.compile(r"-?\d+\.\d+e0")


def cell_text(value: object) -> str:
    """A typed cell as text. A fraction gets an exponent, so that 8.125 cannot be taken for 8,125."""
    match value:
        case None:
            return ""
        case float():
            text = repr(value).removesuffix(".0")
            return f"{text}e0" if "." in text and "e" not in text else text
        case datetime() | date():
            return value.isoformat()
    return str(value)


def as_shown(cell: str) -> str:
    """The cell as its author sees it."""
    return cell[:-2] if _TYPED_NUMBER.fullmatch(cell) else cell


def column_number(letters: str) -> int:
    """From 1, for a spreadsheet's A."""
    return sum((ord(letter) - ord("A") + 1) * 26**power for power, letter in enumerate(reversed(letters)))


def mask(condition: pa.Array) -> Mask:
    return np.asarray(condition.to_numpy(zero_copy_only=False), dtype=np.bool_)


def is_given(column: pa.ChunkedArray) -> Mask:
    return mask(pc.is_valid(column.combine_chunks()))


def distinct(cells: pa.Array) -> tuple[list[str], Indexes]:
    """The different cells, and which of them each row has. Dates and ids repeat, so this saves most work."""
    encoded = pc.dictionary_encode(cells)
    return encoded.dictionary.to_pylist(), encoded.indices.to_numpy()


def texts(cells: Iterable[str | None]) -> pa.Array:
    return pa.array(cells, pa.string())


@dataclass(frozen=True)
class Grid:
    columns: list[pa.Array]
    """Trimmed text, which is empty and never null in a blank cell."""
    lines: Indexes
    widths: Indexes | None = None
    """Cells on each line, for a text file whose lines differ in that."""
    sheet: str | None = None
    separator: str | None = None
    is_workbook: bool = False

    @classmethod
    def of(cls, rows: list[list[str]], lines: Iterable[int]) -> "Grid":
        return cls([texts(cells) for cells in zip(*rows, strict=True)], np.fromiter(lines, np.int64))

    def with_rows(self, rows: list[list[str]], lines: Iterable[int]) -> "Grid":
        """The same sheet, rearranged."""
        return replace(Grid.of(rows, lines), sheet=self.sheet, is_workbook=self.is_workbook)

    def __len__(self) -> int:
        return len(self.lines)

    @cached_property
    def head(self) -> list[list[str]]:
        return self.rows(np.arange(min(len(self), HEAD_ROWS)))

    def rows(self, indexes: Indexes | None = None) -> list[list[str]]:
        cells = [(column if indexes is None else column.take(indexes)).to_pylist() for column in self.columns]
        return [list(row) for row in zip(*cells, strict=True)]

    def after(self, index: int) -> "Grid":
        return replace(
            self,
            columns=[column.slice(index + 1) for column in self.columns],
            lines=self.lines[index + 1 :],
            widths=None if self.widths is None else self.widths[index + 1 :],
        )

    def where(self, keep: Mask) -> "Grid":
        if keep.all():
            return self
        return replace(
            self,
            columns=[column.filter(keep) for column in self.columns],
            lines=self.lines[keep],
            widths=None if self.widths is None else self.widths[keep],
        )

    def records(self, indexes: Indexes) -> list[str]:
        """The rows as lines of CSV, for the quarantine."""
        records = []
        for index, row in zip(indexes, self.rows(indexes), strict=True):
            text = io.StringIO()
            cells = row if self.widths is None else row[: self.widths[index]]
            csv.writer(text, lineterminator="").writerow(map(as_shown, cells))
            records.append(text.getvalue())
        return records


def check_shape(n_rows: int, n_columns: int, limits: LimitSettings, line: int | None = None) -> None:
    if n_columns > limits.max_columns:
        raise Refusal(
            f"it has {n_columns:,} columns, and limits.max_columns allows {limits.max_columns:,}",
            "Remove those that are not needed, or raise the limit.",
            line=line,
        )
    if n_rows * n_columns > limits.max_cells:
        raise Refusal(
            f"it spans {n_rows:,} rows by {n_columns:,} columns, and limits.max_cells allows "
            f"{limits.max_cells:,} cells",
            "Delete any stray cell far from the table, split the file, or raise the limit.",
        )


def cell_too_long(limits: LimitSettings, line: int, column: str | None = None) -> Refusal:
    # A sheet of long notes beside a return holds no table.
    return NotThisFeed(
        f"a cell is longer than the {limits.max_cell_length:,} characters that limits.max_cell_length allows",
        "Look for a quote that is not closed, shorten the cell, or raise the limit.",
        line=line,
        column=column,
    )


def grid_of_columns(
    columns: Iterable[pa.Array], lines: Indexes, limits: LimitSettings, widths: Indexes | None = None
) -> Grid:
    """Trim the cells and leave out the blank rows."""
    trimmed = []
    is_filled = np.zeros(len(lines), dtype=bool)
    for position, column in enumerate(columns, 1):
        trimmed.append(pc.utf8_trim(column, _PADDING))
        n_bytes = pc.binary_length(trimmed[-1]).to_numpy()
        is_filled |= n_bytes > 0
        if n_bytes.max(initial=0) > limits.max_cell_length:
            too_long = pc.utf8_length(trimmed[-1]).to_numpy() > limits.max_cell_length
            if too_long.any():
                raise cell_too_long(limits, int(lines[too_long.argmax()]), str(position))
    return Grid(trimmed, lines, widths).where(is_filled)


def grid_of_rows(rows: Iterable[tuple[int, Sequence[str]]], limits: LimitSettings) -> Grid:
    """From numbered rows, in batches: a Python string takes ten times the room of its text."""
    numbered = iter(rows)
    batches: list[list[pa.Array]] = []
    lines, widths = [np.empty(0, np.int64)], [np.empty(0, np.int64)]
    n_rows = n_columns = 0
    while batch := list(islice(numbered, _BATCH_CELLS // n_columns + 1 if n_columns else HEAD_ROWS)):
        lines.append(np.array([line for line, _ in batch]))
        widths.append(np.array([len(row) for _, row in batch]))
        n_rows, n_columns = n_rows + len(batch), max(n_columns, int(widths[-1].max()))
        check_shape(n_rows, n_columns, limits, int(lines[-1][widths[-1].argmax()]))
        batches.append([texts(cells) for cells in zip_longest(*(row for _, row in batch), fillvalue="")])
    columns = (
        pa.concat_arrays(
            [
                arrays[position] if position < len(arrays) else pa.repeat("", len(numbers))
                for arrays, numbers in zip(batches, lines[1:], strict=True)
            ]
        )
        for position in range(n_columns)
    )
    return grid_of_columns(columns, np.concatenate(lines), limits, np.concatenate(widths))
