"""Tables with a date down the side: long ones, and wide ones with a column or several for each bank."""

import re
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from flows.ingest.reading.grid import Grid, as_shown
from flows.ingest.reading.known.vocabulary import SHORT_MULTIPLES, folded
from flows.ingest.reading.refusal import Refusal, listed
from flows.ingest.reading.shapes.blocks import value_blocks
from flows.ingest.reading.shapes.body import date_positions, misshapen_rows, read_body
from flows.ingest.reading.shapes.header_row import Header
from flows.ingest.reading.shapes.headers import Roles, only_positions, positions_of, set_aside
from flows.ingest.reading.shapes.selection import chosen_rows, date_of_every_row
from flows.ingest.reading.shapes.table import Field, Table
from flows.ingest.reading.values.currencies import part_named
from flows.ingest.reading.values.units import Unit, powers_in, proportions_in, split_unit
from flows.settings.sources import DATE_PARTS

_UNIT_HEADERS = {
    "unit",
    "units",
    "scale",
    "multiplier",
    "unitmultiplier",
    "unitmult",
    "denomination",
    "currency",
}
# As factors, and as the powers of ten that SDMX gives.
_FACTORS = {
    text: word
    for power, word in ((3, "thousands"), (6, "millions"), (9, "billions"))
    for text in (str(power), str(10**power), f"{10**power:,}")
}


def table_by_row(grid: Grid, header: Header) -> Table:
    task, feed = header.task, header.task.feed
    n_lines = len(grid)
    grid = chosen_rows(grid, header.last, header.names, task)
    if (
        task.date_key
        and task.source.quantity
        and not any(column in feed.values for column in task.source.columns)
    ):
        keys = {
            task.date_key,
            *DATE_PARTS,
            *feed.qualifiers,
            *task.source.columns,
            *set(feed.key) - {task.entity_key},
        }
        kept = {column: found for column, found in header.roles.positions.items() if column in keys}
        header = replace(header, roles=Roles(kept, header.roles.not_found))
    shared = {
        column: found
        for column, found in header.roles.positions.items()
        if header.banks is None or column not in feed.values
    }
    positions = only_positions(Roles(shared, header.roles.not_found), header.names, header.line)
    blocks, shape = value_blocks(grid, header, positions)

    value_positions = [position for block in blocks.values() for position in block.values()]
    figures = [
        at for block in blocks.values() for column, at in block.items() if feed.type_of(column) == "DOUBLE"
    ]
    body = read_body(grid, header, positions, figures)
    rows, n_blocks = body.rows, len(blocks)

    def stacked(arrays: list[pa.Array]) -> pa.Array:
        return arrays[0] if len(arrays) == 1 else pa.concat_arrays(arrays)

    def term(at: int, column: str) -> Field:
        return Field(header.names[at], rows.columns[at], _unit(header.names[at], [body.units[at]], column))

    fields = _fixed_date(header, positions, len(rows) * n_blocks)
    used = set(value_positions)
    for column in feed.key + feed.qualifiers:
        if column == task.date_key and body.dates is not None:
            parts = date_positions(header, positions).values()
            fields[column] = Field(
                " and ".join(header.names[at] for at in parts), stacked([body.dates] * n_blocks)
            )
            used.update(parts)
        elif None not in blocks and column == task.entity_key:
            fields[column] = Field("the header", stacked([pa.repeat(name, len(rows)) for name in blocks]))
        elif column in positions:
            at = positions[column]
            fields[column] = Field(header.names[at], stacked([rows.columns[at]] * n_blocks))
            used.add(at)
    for column in feed.values:
        if found := [block[column] for block in blocks.values() if column in block]:
            cells = [
                rows.columns[block[column]] if column in block else pa.repeat("", len(rows))
                for block in blocks.values()
            ]
            name = header.names[found[0]] if None in blocks or header.banks else "the cells"
            fields[column] = Field(
                name, stacked(cells), _unit(name, [body.units[at] for at in found], column)
            )
    for column, terms in header.roles.sums.items():
        if None not in blocks:
            raise Refusal(
                f"`columns` adds up {column}, but the columns belong to several banks",
                "Give each its own file.",
            )
        fields[column] = Field.sum_of([(sign, term(at, column)) for sign, at in terms])
        used.update(at for _, at in terms)
    used.update(at for name in task.source.where for at in positions_of(name, header.names))

    titles = [" ".join(filter(None, row)) for row in grid.head[: header.first]]
    units_line = int(grid.lines[header.last + 1]) if any(body.units[at] for at in figures) else None
    width = None if grid.widths is None else int(grid.widths[header.first : header.last + 1].max())
    misshapen = misshapen_rows(rows, header, width)
    return Table(
        task,
        grid,
        f"{shape}, under the header on line {header.line}",
        np.tile(rows.lines, n_blocks),
        fields,
        records=lambda indexes: rows.records(indexes % max(len(rows), 1)),
        ignored=list(
            dict.fromkeys(as_shown(name) for at, name in enumerate(header.names) if name and at not in used)
        ),
        captions=[
            *titles,
            *_units_in_columns(rows, header, used - {positions.get("currency") if feed.qualifiers else None}),
            *(
                note
                for line, note in body.notes.items()
                if line != units_line and not re.match("(?i)total", note)
            ),
            *([grid.sheet or "", header.names[0]] if None not in blocks else []),
        ],
        misshapen={
            index + block * len(rows): fault
            for block in range(n_blocks)
            for index, fault in misshapen.items()
        },
        is_canonical=None in blocks
        and all(column in fields and folded(fields[column].header) == folded(column) for column in feed.key),
        is_pivoted=None not in blocks,
        notes=[
            *([f"Passed over {len(titles)} line(s) above the header: {listed(titles, 3)}"] if titles else []),
            *(f"Line {line} is not data: {note[:80]}" for line, note in list(body.notes.items())[:10]),
            *([f"{len(body.notes) - 10:,} more lines are not data."] if len(body.notes) > 10 else []),
        ],
        unread_cells={
            name: rows.columns[at]
            for at, name in enumerate(header.names)
            if at not in used and None in blocks
        },
        n_filtered=n_lines - len(grid),
    )


def _fixed_date(header: Header, positions: dict[str, int], n_rows: int) -> dict[str, Field]:
    task = header.task
    if header.has_key_column and header.is_dated_by_settings and not task.is_implied("date_in_name"):
        names = [header.names[at] for at in date_positions(header, positions).values()]
        raise Refusal(
            f"its date is set, but it has dates of its own under {listed(names)}",
            "Remove the setting, or list the column under `ignore` if it holds something else.",
        )
    if header.has_key_column or not task.date_key or not (found := date_of_every_row(task)):
        return {}
    return {task.date_key: Field(found[1], pa.repeat(found[0].isoformat(), n_rows))}


def _units_in_columns(rows: Grid, header: Header, used: set[int]) -> list[str]:
    """What a column such as `Unit` says. It counts as a caption, and so must hold for every row."""
    captions: list[str] = []
    for at, name in enumerate(header.names):
        if folded(name) in _UNIT_HEADERS and at not in used | set_aside(header.names, header.task):
            cells = [_FACTORS.get(cell, cell) for cell in pc.unique(rows.columns[at]).to_pylist() if cell]
            # A column of currencies is read row by row, and any other must hold for the whole table.
            parts = {part_named(cell) for cell in cells if folded(name) != "currency"}
            if (
                len(parts) > 1
                or len({(*powers_in(f"$ {cell}"), *proportions_in(cell)) for cell in cells}) > 1
            ):
                raise Refusal(
                    f"the rows have different units: {listed(cells, 4)}",
                    "Give each unit its own file, or write the unit in each figure, as in 1.5M or 5%.",
                    column=name,
                )
            captions += [
                f"$ {cell}" if cell.lower() in SHORT_MULTIPLES else cell
                for cell in cells[:1]
                if parts or not part_named(cell)
            ]
    return captions


def _unit(name: str, below: list[str], column: str) -> Unit:
    units = {split_unit(f"({cell})")[1] for cell in below} - {Unit()}
    if len(units) > 1:
        raise Refusal(
            f"the columns of {column} have different units", "Give each unit its own sheet or file."
        )
    own, under = split_unit(name)[1], units.pop() if units else Unit()
    return Unit(
        own.power or under.power or own.power,
        own.proportion or under.proportion,
        own.currency or under.currency,
    )
