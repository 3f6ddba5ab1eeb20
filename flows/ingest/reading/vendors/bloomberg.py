"""The export of Bloomberg's Financial Analysis screen: a label and a mnemonic, then a column a period."""

import re
from dataclasses import replace

from flows.ingest.reading.grid import Grid
from flows.ingest.reading.known.vendor_layouts import layout_named, matches
from flows.ingest.reading.refusal import NotThisFeed
from flows.ingest.reading.shapes.table import Task
from flows.ingest.reading.values.text import tidy

_TITLE = re.compile(r"(?P<name>.+) \((?P<ticker>\S+) (?P<market>[A-Z]{2})\) - (?P<view>.+)")
_NOT_REPORTED = re.compile(r"(?i)\b(est|ltm|current|last)\b")


def rearranged(grid: Grid, task: Task) -> tuple[Grid, Task] | None:
    labels = [" ".join(tidy(row[0]).split()) for row in grid.head[:12]]
    at = next((at for at, label in enumerate(labels) if re.fullmatch(r"(?i)\d+ Months Ending", label)), 0)
    if task.feed.name != "statements" or not at or not re.match(r"(?i)In \w+ of [A-Z]{3}", labels[at - 1]):
        return None
    layout = layout_named("Bloomberg")
    known = [
        *task.source.named_headers,
        *(name for names in layout.columns("statements").values() for name in names),
    ]
    rows = grid.rows()
    title = next(filter(None, map(_TITLE.fullmatch, labels[:at])), None)
    if title and "Highlights" in title["view"] and not any("BS_TOT_ASSET" in row for row in rows):
        raise NotThisFeed(
            f"it is Bloomberg's {title['view']}, which has no balance sheet",
            "Export the B/S tab, and the I/S tab for income.",
        )

    # The row of names such as FY 2024 says which columns are estimates, and the row under it has the dates.
    left_out = [
        position for position, name in enumerate(rows[at - 1]) if position and _NOT_REPORTED.search(name)
    ]
    rows[at - 1][1:] = [""] * (len(rows[at]) - 1)
    has_mnemonics = len(rows[at]) > 2 and not rows[at][1]
    for row in rows[at:]:
        for position in left_out:
            row[position] = ""
        if has_mnemonics:
            # A margin or a growth rate has the mnemonic of the line that it is taken from.
            is_known = any(matches(re.escape(name), row[1]) for name in known) and "%" not in row[0]
            row[:2] = [row[1] if is_known and row[0] not in known else row[0], ""]
    if title and not task.surroundings.has_banks():
        rows[labels.index(title[0])][0] = f"Ticker: {title['ticker']}"
    names = (title["ticker"], f"{title['ticker']} {title['market']}", title["name"]) if title else ()
    return grid.with_rows(rows, grid.lines), replace(task.in_layout(layout), bank_names=names)
