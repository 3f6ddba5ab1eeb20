"""Screener's workbook. Its Data Sheet stacks several statements, and the other sheets hold only formulas."""

from dataclasses import replace

from flows.ingest.reading.entries import name_matches
from flows.ingest.reading.formats.document import Document
from flows.ingest.reading.grid import Grid
from flows.ingest.reading.known.vendor_layouts import layout_named
from flows.ingest.reading.shapes.table import Task

_SHEET, _DATES = "Data Sheet", "Report Date"
# The quarters have no balance sheets to go with them.
_BALANCE_SHEET, _INCOME = "BALANCE SHEET", "PROFIT & LOSS"


def grids(document: Document, task: Task) -> list[tuple[Grid, Task]]:
    """The yearly income and the balance sheet as one table, under the balance sheet's dates."""
    if _SHEET not in document.sheets or not name_matches(task.source.sheet or "*", _SHEET):
        return []
    grid = document.grid(_SHEET)
    rows = grid.rows()
    starts = [at for at, row in enumerate(rows) if at and row[0] == _DATES]
    sections = {
        rows[start - 1][0]: range(start, end - 1)
        for start, end in zip(starts, [*starts[1:], len(rows) + 1], strict=False)
    }
    if _BALANCE_SHEET not in sections:
        return []
    chosen = [sections[name] for name in (_INCOME, _BALANCE_SHEET) if name in sections]
    header = rows[sections[_BALANCE_SHEET][0]]
    table, lines = [header], [grid.lines[min(section[0] for section in chosen)]]
    for section in sorted(chosen, key=min):
        for at in section[1:]:
            by_date = dict(zip(rows[section[0]], rows[at], strict=True))
            table.append([by_date.get(day, "") if day else "" for day in header])
            lines.append(grid.lines[at])
    names = tuple(row[1] for row in rows[:3] if row[0] == "COMPANY NAME")
    return [
        (grid.with_rows(table, lines), replace(task.in_layout(layout_named("Screener")), bank_names=names))
    ]
