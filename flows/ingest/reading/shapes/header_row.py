"""Finding the row of column names among titles and export details."""

from dataclasses import dataclass

from flows.ingest.reading.grid import Grid
from flows.ingest.reading.known.vendor_layouts import layout_of
from flows.ingest.reading.known.vocabulary import folded
from flows.ingest.reading.names import looks_like_ticker
from flows.ingest.reading.refusal import Refusal
from flows.ingest.reading.shapes.headers import Roles, assign_roles, meanings, set_aside
from flows.ingest.reading.shapes.labels import is_item
from flows.ingest.reading.shapes.sections import columns_of_flows
from flows.ingest.reading.shapes.suggestions import counts_rows
from flows.ingest.reading.shapes.table import Task
from flows.ingest.reading.values.date_spellings import SERIAL, YEAR, spelling
from flows.ingest.reading.values.dates import calendar_of
from flows.ingest.reading.values.numbers import parse_number
from flows.ingest.reading.values.text import tidy
from flows.ingest.reading.values.units import split_unit
from flows.settings.sources import DATE_PARTS


@dataclass(frozen=True)
class Header:
    first: int
    last: int
    """Indexes of its rows in the grid."""
    line: int
    names: list[str]
    banks: list[str] | None
    """The bank of each column, when a second row names one."""
    task: Task
    roles: Roles

    @property
    def has_key(self) -> bool:
        return self.has_key_column or (self.is_dated_by_settings and bool(self.values))

    @property
    def is_dated_by_settings(self) -> bool:
        return bool(self.task.date_key and (self.task.source.date or self.task.source.date_in_name))

    @property
    def has_key_column(self) -> bool:
        keys = {self.task.date_key, *DATE_PARTS} if self.task.date_key else {self.task.feed.key[0]}
        return not keys.isdisjoint(self.roles.positions)

    @property
    def values(self) -> list[str]:
        return [column for column in self.task.feed.values if column in self.roles.positions]


def candidate_rows(grid: Grid, task: Task) -> tuple[Grid, range]:
    """The rows that may be the header. A stated one may lie far down, so the grid is cut to reach it."""
    stated = task.source.header_row
    if stated is None:
        return grid, range(len(grid.head))
    index = int(grid.lines.searchsorted(stated))
    if index == len(grid) or grid.lines[index] != stated:
        raise Refusal(f"header_row is {stated}, and that line is blank", "Correct it in bankrisk.toml.")
    skipped = max(index - 10, 0)
    return grid.after(skipped - 1), range(index - skipped, index - skipped + 1)


def find_header(grid: Grid, rows: range, task: Task) -> Header:
    """The row with a key and most of our columns. Export details such as `Date: 2024-01-31` lose to it."""

    def merit(header: Header) -> tuple[bool, int, int, int]:
        names = [name for name in header.names[:50] if name]
        n_data = sum(bool(parse_number(name) or spelling(name, calendar_of(task.source))) for name in names)
        is_detail = len(names) <= 2 and n_data > 0
        return (
            header.has_key and not is_detail,
            len(header.roles.positions),
            len(names) - n_data,
            -header.first,
        )

    return max((_as_header(grid, index, task) for index in rows), key=merit)


def _as_header(grid: Grid, index: int, task: Task) -> Header:
    names = [tidy(cell) for cell in grid.head[index]]
    first, last, banks = index, index, None
    is_levelled = False
    if task.date_key and task.date_key in meanings(names[0], task.feed.name):
        if index >= 2 and not any(names[1:]):
            # pandas writes two levels of names, and then a row that names only the index.
            levels = [_filled_across(grid.head[index - back]) for back in (2, 1)]
            levels.sort(key=lambda row: -sum(bool(meanings(cell, task.feed.name)) for cell in row[1:]))
            if all(levels[1][1:]) and any(meanings(cell, task.feed.name) for cell in levels[0][1:]):
                first, (names, banks), is_levelled = index - 2, levels, True
        elif index + 1 < len(grid.head) and _is_row_of_tickers(grid.head[index + 1]):
            last, banks = index + 1, grid.head[index + 1]

    if not task.layout and (layout := layout_of(names, task.feed.name, task.surroundings.is_named_like)):
        task = task.in_layout(layout)
    if is_levelled:
        names = [grid.head[index][0], *names[1:]]
    ignored = set_aside(names, task)
    if task.feed.name == "statements" and not task.layout and any(is_item(name, task) for name in names):
        ignored |= columns_of_flows(names, grid.head[:first], grid.sheet)
    roles = assign_roles(names, task, ignored)
    header = Header(first, last, int(grid.lines[first]), names, banks, task, roles)
    below = grid.head[last + 1 :]

    for position in roles.positions.get("bank_id", []) if task.date_key else []:
        if folded(names[position]) == "id" and counts_rows([row[position] for row in below]):
            roles.positions.pop("bank_id", None)
    # A table saved with its index has dates under no name.
    if (
        task.date_key
        and not header.has_key_column
        and folded(names[0]) in ("", "unnamed0", "index")
        and any(names[1:])
    ):
        found = [spelling(row[0], calendar_of(task.source)) for row in below[:5]]
        if found and all(each and each.form not in (SERIAL, YEAR) for each in found):
            roles.positions[task.date_key] = [0]
    return header


def _filled_across(row: list[str]) -> list[str]:
    """A merged cell has its text in its first column only."""
    filled = row[:2]
    for cell in row[2:]:
        filled.append(cell or filled[-1])
    return filled


def _is_row_of_tickers(row: list[str]) -> bool:
    return (
        len(row) > 2
        and not row[0]
        and all(looks_like_ticker(cell) and split_unit(cell)[0] for cell in row[1:])
    )
