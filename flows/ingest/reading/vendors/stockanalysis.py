"""stockanalysis.com's workbook, which has each statement by quarter, by year and for trailing years."""

import re
from dataclasses import replace
from itertools import pairwise
from statistics import median

from flows.ingest.reading.entries import name_matches
from flows.ingest.reading.formats.document import Document
from flows.ingest.reading.grid import Grid
from flows.ingest.reading.known.vendor_layouts import layout_named, matches
from flows.ingest.reading.shapes.table import Task
from flows.ingest.reading.values.date_spellings import ANY_ORDER, Calendar, spelling
from flows.ingest.reading.values.numbers import parse_number

_SHEET = re.compile("(Income|Balance-Sheet)-(Quarterly|Annual|TTM)")
_COUNT_AT_THE_END, _MEAN_COUNT = "Total Common Shares Outstanding", r"Shares Outstanding \(Basic\)"
# No bank has a million million shares, so a count above this is not in millions.
_MOST_MILLIONS = 1e6


def grids(document: Document, task: Task) -> list[tuple[Grid, Task]]:
    ours = {sheet: document.grid(sheet) for sheet in document.sheets if _SHEET.fullmatch(sheet)}
    ours = {sheet: grid for sheet, grid in ours.items() if len(grid) and grid.head[0][0] == "Date"}
    if task.source.sheet:
        chosen = [sheet for sheet in document.sheets if name_matches(task.source.sheet, sheet)]
    else:
        frequency = next((each for each in ("Quarterly", "Annual") if f"Balance-Sheet-{each}" in ours), "TTM")
        chosen = [sheet for sheet in ours if sheet.endswith(frequency)]
    if not chosen or not ours.keys() >= set(chosen):
        return []

    layout = layout_named("stockanalysis")
    rows = [row for grid in ours.values() for row in grid.head]
    label = _COUNT_AT_THE_END if any(row[0] == _COUNT_AT_THE_END for row in rows) else _MEAN_COUNT
    counts = [
        number for row in rows if matches(label, row[0]) for number in map(parse_number, row[1:]) if number
    ]
    is_whole = any(min(count.by_mark.values()) > _MOST_MILLIONS for count in counts)
    settings = layout.feeds["statements"] | {"columns": {"shares_outstanding": [label]}}
    settings |= {"scale": 1.0} if is_whole else {}
    found = []
    for sheet in chosen:
        span = {"period_months": _months(ours[sheet])} if sheet.startswith("Income") else {}
        found.append((ours[sheet], task.in_layout(replace(layout, feeds={"statements": settings | span}))))
    return found


def _months(grid: Grid) -> int:
    """A bank that reports twice a year has half-years in its quarterly sheet."""
    if not str(grid.sheet).endswith("Quarterly"):
        return 12
    found = (spelling(cell[:10], Calendar()) for cell in grid.head[0] if re.match(r"\d{4}-\d\d-\d\d", cell))
    days = [each.by_order[ANY_ORDER] for each in found if each]
    gaps = [abs((one - other).days) for one, other in pairwise(days)]
    return 6 if gaps and median(gaps) > 150 else 3
