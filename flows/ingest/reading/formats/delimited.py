"""Splitting UTF-8 text into cells. Arrow takes the large regular files, and `csv` all the rest."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from flows.ingest.reading.grid import (
    HEAD_ROWS,
    Grid,
    cell_too_long,
    check_shape,
    grid_of_columns,
    grid_of_rows,
)
from flows.ingest.reading.refusal import Refusal
from flows.settings.sources import LimitSettings

ARROW_FROM_BYTES = 100_000
# In order of preference: a comma also turns up inside numbers and names.
_SEPARATORS = "\t;|^,"
_DECLARED = re.compile(rb'"?sep=([\t -~])"?[,;\t ]*(?=[\r\n])', re.IGNORECASE)


def read_delimited(
    text: bytes, separator: str | None, limits: LimitSettings, is_header: Callable[[str], bool]
) -> Grid:
    if declared := _DECLARED.match(text):
        separator, text = separator or declared[1].decode(), text[declared.end() :]
    separator = separator or _likeliest_separator(text, is_header)
    grid = _with_arrow(text, separator, limits) if len(text) >= ARROW_FROM_BYTES else None
    if grid is None:
        try:
            grid = grid_of_rows(_records(text, separator, limits), limits)
        except Refusal:
            # Columns padded to line up leave spaces after a closing quote.
            unpadded = re.sub(rb'" +(?=[%b\r\n]|$)' % re.escape(separator.encode()), b'"', text)
            if len(unpadded) == len(text):
                raise
            grid = grid_of_rows(_records(unpadded, separator, limits), limits)
    return replace(grid, separator=separator)


def _likeliest_separator(text: bytes, is_header: Callable[[str], bool]) -> str:
    """The one that reveals most of a header, and then the one that splits most lines alike."""
    lines = [line[:20_000].decode(errors="ignore") for line in text[:200_000].splitlines() if line.strip()]
    csv.field_size_limit(max(csv.field_size_limit(), 20_000))

    def merit(separator: str) -> tuple[int, int]:
        rows = [
            next(csv.reader([line], delimiter=separator, skipinitialspace=True)) for line in lines[:HEAD_ROWS]
        ]
        widths = Counter(len(row) for row in rows if len(row) > 1)
        n_headers = max((sum(map(is_header, row[:50])) for row in rows if len(row) > 1), default=0)
        return n_headers, max(widths.values(), default=0)

    merits = {separator: merit(separator) for separator in _SEPARATORS}
    best = max(merits, key=merits.__getitem__)
    if merits[best][0] or (lines and is_header(lines[0])):
        return best if merits[best][0] else ","
    return " " if not merits[best][1] and merit(" ")[0] > 1 else best


def _records(text: bytes, separator: str, limits: LimitSettings) -> Iterator[tuple[int, list[str]]]:
    """Each record with the line on which it starts."""
    csv.field_size_limit(max(csv.field_size_limit(), limits.max_cell_length))
    stream = io.TextIOWrapper(io.BytesIO(text), encoding="utf-8", newline="")
    reader = csv.reader(stream, delimiter=separator, skipinitialspace=True, strict=True)
    line = 1
    try:
        for record in reader:
            if record:
                yield line, record
            line = reader.line_num + 1
    except csv.Error as error:
        if "field limit" in str(error):
            raise cell_too_long(limits, line) from error
        raise Refusal(str(error), "Check the quotes on that line.", line=line) from error


def _is_well_quoted(text: bytes, separator: str) -> bool:
    """Arrow would read "12"3 as 123, and let an open quote swallow lines. RE2 checks that fast."""
    if b'"' not in text:
        return True
    ends = rf"\x{ord(separator):02x}\r\n"
    cell = rf'(?:"(?:[^"\r\n]|"")*"|[^"{ends}]*)'
    offsets = pa.py_buffer(np.array([0, len(text)], np.int64))
    whole = pa.Array.from_buffers(pa.large_binary(), 1, [None, offsets, pa.py_buffer(text)])
    return bool(pc.match_substring_regex(whole, rf"^(?:{cell}[{ends}])*{cell}$")[0].as_py())


def _with_arrow(text: bytes, separator: str, limits: LimitSettings) -> Grid | None:
    """None unless each line is one record, of one width, with its quotes only around whole cells."""
    if separator == " " or not _is_well_quoted(text, separator):
        return None
    _, first = next(_records(text, separator, limits), (1, []))
    n_lines = text.count(b"\n") + (not text.endswith(b"\n"))
    check_shape(n_lines, len(first), limits)
    names = [str(position) for position in range(len(first))]
    try:
        table = pyarrow.csv.read_csv(
            pa.BufferReader(text),
            pyarrow.csv.ReadOptions(column_names=names, block_size=1 << 22),
            pyarrow.csv.ParseOptions(delimiter=separator, ignore_empty_lines=False),
            pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string()), check_utf8=False),
        )
    except pa.ArrowException:
        return None
    if table.num_rows != n_lines:
        return None
    columns = table.columns
    del table
    # Popped one at a time, so that the file is never in memory three times over.
    return grid_of_columns(
        (columns.pop(0).combine_chunks() for _ in names), np.arange(1, n_lines + 1), limits
    )
