"""Deciding which shape a grid has."""

from dataclasses import replace

from flows.ingest.reading.grid import Grid
from flows.ingest.reading.refusal import NotThisFeed, listed
from flows.ingest.reading.shapes.by_period import table_by_period, under_its_date
from flows.ingest.reading.shapes.by_row import table_by_row
from flows.ingest.reading.shapes.header_row import candidate_rows, find_header
from flows.ingest.reading.shapes.headers import check_all_found
from flows.ingest.reading.shapes.suggestions import key_columns
from flows.ingest.reading.shapes.sums_of_banks import without_sums_of_banks
from flows.ingest.reading.shapes.table import Table, Task
from flows.ingest.reading.shapes.totals import truer_totals
from flows.ingest.reading.shapes.traps import check_prices, check_statement


def find_table(grid: Grid, task: Task) -> Table:
    table = without_sums_of_banks(_in_its_shape(grid, task))
    if task.feed.name == "statements":
        columns, notes = truer_totals(table)
        if columns:
            source = task.source.model_copy(update={"columns": task.source.columns | columns})
            table = without_sums_of_banks(_in_its_shape(grid, replace(task, source=source)))
            table.notes += notes
        check_statement(table)
    elif task.feed.name == "prices":
        check_prices(table)
    table.ignored += task.unread
    table.notes += task.notes
    return table


def _in_its_shape(grid: Grid, task: Task) -> Table:
    if not len(grid):
        raise NotThisFeed("it is empty", "Add a header and rows, or remove the file.")
    may_be_printed = task.feed.name == "statements" and not task.source.quantity
    if may_be_printed and (dated := under_its_date(grid, task)):
        grid, task = dated, task.without("date").without("date_in_name")
    grid, candidates = candidate_rows(grid, task)
    header = find_header(grid, candidates, task)
    if may_be_printed and not (header.has_key and header.values):
        table = table_by_period(grid, candidates, task)
        if table:
            return table
    if header.has_key:
        return table_by_row(grid, header)

    check_all_found(header.roles, header.names, header.line)
    key = task.date_key or task.feed.key[0]
    names = [name for name in header.names if name]
    raise NotThisFeed(
        f"missing column {key}; the header has {listed(names, 20)}",
        "Add or rename it, or name it under `columns`; header_row and separator say where the header is and "
        "what splits it." + (" `date` or `date_in_name` dates a file of one day." if task.date_key else ""),
        line=header.line,
        setting=key_columns(
            task,
            {name: grid.columns[at].slice(header.last + 1) for at, name in enumerate(header.names) if name},
        ),
    )
