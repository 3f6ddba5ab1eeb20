"""Reading a UTF-8 CSV file in the canonical columns. Anything else is refused, never guessed at."""

import csv
import io
import math
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date

import pyarrow as pa

from flows.errors import InputError
from flows.feeds import Feed
from flows.ingest.discover import FeedFile

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_DATE = re.compile(r"\d{4}-\d\d-\d\d([ T]00:00(:00)?)?", re.ASCII)


@dataclass(frozen=True)
class Reading:
    rows: pa.Table
    """`row_no`, `line`, the defect columns of the raw tables, and the feed's columns that the file has."""
    ignored_columns: tuple[str, ...]


def read_file(file: FeedFile) -> Reading:
    records = _records(file)
    header_line, header = next(records, (0, []))
    if not header:
        raise InputError(f"{file.name} is empty. Add a header and rows, or remove the file.")
    names = [name.lower() for name in header]
    _check_header(file, names, header_line)
    parsers = {name: _PARSERS[file.feed.type_of(name)] for name in names if name in file.feed.columns}
    rows = [
        {"row_no": row_no, "line": line, **_parse_row(names, cells, parsers)}
        for row_no, (line, cells) in enumerate(records, 1)
    ]
    ignored = tuple(name for name in header if name and name.lower() not in parsers)
    return Reading(pa.Table.from_pylist(rows, _schema(file.feed, list(parsers))), ignored)


def _records(file: FeedFile) -> Iterator[tuple[int, list[str]]]:
    """Each non-blank record with the line on which it starts."""
    content = file.path.read_bytes()
    if b"\0" in content:
        raise InputError(f"{file.name} is not a text file, or is UTF-16. Save it as UTF-8 CSV, or remove it.")
    try:
        text = content.decode("utf-8-sig")
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(f"{file.name}, line {line}: not UTF-8 text. Save it as UTF-8 CSV.") from error
    reader = csv.reader(io.StringIO(text, newline=""), strict=True)
    line = 1
    try:
        for record in reader:
            cells = [cell.strip() for cell in record]
            if any(cells):
                yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"{file.name}, line {line}: {error}. Check the quotes on that line.") from error


def _check_header(file: FeedFile, names: list[str], line: int) -> None:
    for name in file.feed.columns:
        if names.count(name) > 1:
            raise InputError(f"{file.name}, line {line}: the column {name} appears twice. Remove one.")
    if missing := [name for name in file.feed.key if name not in names]:
        raise InputError(
            f"{file.name}, line {line}: missing column {', '.join(missing)}; the header has "
            f"{', '.join(names)[:200]}. Add or rename it, and separate the columns with commas."
        )


def _parse_row(
    names: list[str], cells: list[str], parsers: dict[str, Callable[[str], object]]
) -> dict[str, object]:
    if len(cells) < len(names) or any(cells[len(names) :]):
        defect = f"{len(cells)} cells under {len(names)} columns"
        return {"defect": "shape", "defect_text": defect, "source_text": _as_written(cells)}
    row: dict[str, object] = {}
    for name, cell in zip(names, cells, strict=False):
        if cell and name in parsers:
            try:
                row[name] = parsers[name](cell)
            except ValueError:
                kind = "date" if parsers[name] is _parse_date else "number"
                defect_cells = {"defect": kind, "defect_column": name, "defect_text": cell}
                row = defect_cells | {"source_text": _as_written(cells)} | row
    return row


def _as_written(cells: list[str]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="").writerow(cells)
    return text.getvalue()


def _parse_number(cell: str) -> float:
    if not _NUMBER.fullmatch(cell) or not math.isfinite(number := float(cell)):
        raise ValueError(cell)
    return number


def _parse_date(cell: str) -> date:
    if not _DATE.fullmatch(cell):
        raise ValueError(cell)
    return date.fromisoformat(cell[:10])


_PARSERS: dict[str, Callable[[str], object]] = {"VARCHAR": str, "DOUBLE": _parse_number, "DATE": _parse_date}


def _schema(feed: Feed, columns: list[str]) -> pa.Schema:
    types = {"VARCHAR": pa.string(), "DOUBLE": pa.float64(), "DATE": pa.date32()}
    return pa.schema(
        [(name, pa.int32()) for name in ("row_no", "line")]
        + [(name, pa.string()) for name in ("defect", "defect_column", "defect_text", "source_text")]
        + [(name, types[feed.type_of(name)]) for name in columns]
    )
