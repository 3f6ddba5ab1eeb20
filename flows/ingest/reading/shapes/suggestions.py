"""Settings that might name a missing column, the likeliest first. Each is tried before it is proposed."""

import re
from collections.abc import Mapping

import pyarrow as pa

from flows.ingest.reading.known.vocabulary import plain
from flows.ingest.reading.refusal import quoted
from flows.ingest.reading.shapes.selection import dates_in_name
from flows.ingest.reading.shapes.table import Task
from flows.ingest.reading.values.date_spellings import SERIAL, UNIX, Calendar, spelling
from flows.ingest.reading.values.numbers import is_missing, parse_number

Columns = Mapping[str, pa.Array]

_SAMPLE_ROWS = 200
_NAME_PATTERNS = ("%Y-%m-%d", "%Y%m%d", "%d-%m-%Y", "%d%m%Y", "%d%b%Y", "%d-%b-%Y", "%d%m%y")
_NEVER_A_LEVEL = re.compile(
    r"\b(no|nr|sno|sr|serial|id|code|index|row|unnamed|open|opening|high|low|prev|previous|change|chg|return|"
    r"vol|volume|turnover|trades|qty|quantity|amount|bids?|offered|accepted|year|month)\b"
)
# A header must hint at these, because any positive number would pass for one.
_HINTS = {
    "close": "pri[cx]|preci|clos|clot|last|ltp|cls|px|harga|kurs|cours",
    "rate": "%|rate|yield|bill|percent|tenor|day|month",
    "spread_bp": "spread|cds|bp|mid",
    "split_ratio": "split|ratio|factor",
    "total_assets": "asset|aset|acti[fv]|aktiv",
}


def _sample(cells: pa.Array) -> list[str]:
    return [cell for cell in cells.slice(0, _SAMPLE_ROWS).to_pylist() if not is_missing(cell)]


def counts_rows(cells: list[str]) -> bool:
    if len(cells) < 2 or not all(cell.isdecimal() and len(cell) < 12 for cell in cells):
        return False
    return len(set(cells)) == len(cells) and max(map(int, cells)) - min(map(int, cells)) == len(cells) - 1


def is_serial_number(header: str, cells: list[str]) -> bool:
    return counts_rows(cells) and _NEVER_A_LEVEL.search(plain(header).replace("_", " ")) is not None


def value_columns(column: str, unread: Columns) -> list[str]:
    merits = {}
    for header, cells in unread.items():
        sample, words = _sample(cells), plain(header).replace("_", " ")
        numbers = [number for number in map(parse_number, sample) if number]
        if 2 * len(numbers) <= len(sample) or _NEVER_A_LEVEL.search(words):
            continue
        has_sign = all(number.is_proportion for number in numbers)
        is_hinted = re.search(_HINTS.get(column, ""), words) is not None
        if is_hinted or (has_sign and column in ("rate", "spread_bp")):
            merits[header] = (has_sign, is_hinted)
    ranked = sorted(merits, key=merits.__getitem__, reverse=True)
    return [_naming(column, header, ranked) for header in ranked]


def key_columns(task: Task, columns: Columns) -> list[str]:
    """For a table whose date, or whose id in the banks feed, was not found."""
    samples = {header: sample for header, cells in columns.items() if (sample := _sample(cells))}
    if not task.date_key:
        ids = [
            header
            for header, cells in samples.items()
            if len(set(cells)) == len(cells) and not counts_rows(cells)
        ]
        return [_naming("bank_id", header, ids) for header in ids]
    dated = [header for header, cells in samples.items() if _are_dates(cells)]
    patterns = [
        each for each in _NAME_PATTERNS if len(dates_in_name(task.surroundings.file_stem(), each)) == 1
    ]
    return [
        *(_naming(task.date_key, header, dated) for header in dated),
        *(f"date_in_name = {quoted(pattern)}" for pattern in patterns),
    ]


def _are_dates(cells: list[str]) -> bool:
    """An amount or a volume can pass for a serial number or a Unix time."""
    found = [spelling(cell, Calendar()) for cell in cells]
    return 2 * sum(each is not None and each.form not in (SERIAL, UNIX) for each in found) > len(cells)


def _naming(column: str, header: str, rivals: list[str]) -> str:
    others = [quoted(each) for each in rivals if each != header][:3]
    return f"columns = {{ {column} = {quoted(header)} }}" + (f"  # or {', '.join(others)}" if others else "")
