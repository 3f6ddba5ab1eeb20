"""Rows that cannot be used: those with a fault stay for the quarantine, and the others are left out."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from flows.ingest.reading.grid import Mask, as_shown, distinct, is_given, texts
from flows.ingest.reading.refusal import Refusal, listed
from flows.ingest.reading.shapes.table import Table

Columns = dict[str, pa.Array]
_DEFECT_COLUMNS = ("defect", "defect_column", "defect_text", "source_text")


def with_defects(table: Table, columns: Columns, unreadable: dict[str, Mask]) -> Columns:
    """Each row's first fault and the row as written, then the columns. A misshapen row loses its values."""
    faults: dict[int, tuple[str, str | None, str]] = {
        row: ("shape", None, fault) for row, fault in table.misshapen.items()
    }
    for column, is_unreadable in unreadable.items():
        rows = np.flatnonzero(is_unreadable)
        kind = "date" if table.task.feed.type_of(column) == "DATE" else "number"
        for row, cell in zip(rows.tolist(), table.fields[column].cells.take(rows).to_pylist(), strict=True):
            faults.setdefault(row, (kind, column, as_shown(cell)))
    if not faults:
        return dict.fromkeys(_DEFECT_COLUMNS, pa.nulls(len(table.lines), pa.string())) | columns
    if table.misshapen:
        is_misshapen = np.isin(np.arange(len(table.lines)), list(table.misshapen))
        columns = {name: pc.if_else(is_misshapen, None, each) for name, each in columns.items()}
    rows = np.array(list(faults))
    places = np.full(len(table.lines), -1)
    places[rows] = np.arange(len(rows))
    indexes = pa.array(places, mask=places < 0)
    details = [
        texts(each).take(indexes) for each in (*zip(*faults.values(), strict=True), table.records(rows))
    ]
    return dict(zip(_DEFECT_COLUMNS, details, strict=True)) | columns


def without_skipped(table: Table, rows: pa.Table) -> tuple[pa.Table, list[str]]:
    """Without the rows of other firms and those with no value, and a note of each kind."""
    task, feed, notes = table.task, table.task.feed, []
    if task.source.known_banks_only and feed.name != "banks" and "bank_id" in feed.key:
        if not task.surroundings.has_banks():
            raise Refusal(
                "known_banks_only is set, and there is no banks feed",
                "List the banks in a file in feeds/banks.",
            )
        names, codes = distinct(rows["bank_id"].combine_chunks().fill_null(""))
        banks = [task.surroundings.bank_named(name) if name else None for name in names]
        keep = np.array([bool(bank) or not name for bank, name in zip(banks, names, strict=True)], bool)[
            codes
        ]
        position = rows.column_names.index("bank_id")
        rows = rows.set_column(position, "bank_id", texts(banks).take(codes)).filter(keep)
        if others := sorted(name for name, bank in zip(names, banks, strict=True) if name and not bank):
            notes.append(
                f"Left out {(~keep).sum():,} rows of ids that are not known banks: {listed(others)}."
            )
    # In a series, a date with no value is a holiday. In a list of records it is a fault.
    is_series = any(column not in table.fields for column in feed.key)
    if feed.name != "banks" and (table.is_pivoted or is_series or task.layout or task.source.missing):
        keep = is_given(rows["defect"])
        for column in set(table.fields) & set(feed.values):
            keep = keep | is_given(rows[column])
        if not keep.all():
            rows = rows.filter(keep)
            notes.append(f"Left out {(~keep).sum():,} rows that have no value.")
    return rows, notes
