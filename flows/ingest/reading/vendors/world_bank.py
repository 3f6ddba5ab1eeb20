"""The World Bank's wide files, from an indicator's page or from DataBank: a row a series, a column a year."""

import re

from flows.ingest.reading.grid import Grid
from flows.ingest.reading.known.vendor_layouts import layout_named
from flows.ingest.reading.shapes.selection import chosen_rows
from flows.ingest.reading.shapes.table import Task
from flows.ingest.reading.values.numbers import is_missing

_PERIOD = re.compile(r"(\d{4}(?:Q\d|M\d\d)?)(?: \[\w+\])?")


def rearranged(grid: Grid, task: Task) -> tuple[Grid, Task] | None:
    at = next((at for at, row in enumerate(grid.head[:6]) if "Country Code" in map(str.title, row)), None)
    if at is None or task.feed.name not in ("macro", "rates"):
        return None
    header = [cell.title() for cell in grid.head[at]]
    kind = next(
        (each for each in ("Indicator", "Series") if {f"{each} Code", f"{each} Name"} <= set(header)), None
    )
    periods = {
        position: found[1] for position, cell in enumerate(header) if (found := _PERIOD.fullmatch(cell))
    }
    if not kind or not periods:
        return None
    grid = chosen_rows(grid, at, header, task)
    country, code, name = map(header.index, ("Country Code", f"{kind} Code", f"{kind} Name"))
    table, lines = [["country", "series", "date", task.feed.values[0]]], [grid.lines[at]]
    for line, row in zip(grid.lines[at + 1 :], grid.after(at).rows(), strict=True):
        sign = "%" if "%" in row[name] and not task.source.unit else ""
        for position, period in periods.items():
            if not is_missing(row[position]):
                table.append([row[country], row[code], period, row[position] + sign])
                lines.append(line)
    return grid.with_rows(table, lines), task.without("where").in_layout(layout_named("World Bank"))
