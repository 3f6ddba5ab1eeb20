"""Statements as they are printed: an item a row, and a period a column."""

import difflib
import re

import numpy as np
import pyarrow as pa

from flows.ingest.reading.grid import Grid, as_shown, texts
from flows.ingest.reading.known.vendor_layouts import layout_of
from flows.ingest.reading.known.vocabulary import folded, synonyms
from flows.ingest.reading.refusal import Refusal, quoted, second_table
from flows.ingest.reading.shapes.headers import (
    assign_roles,
    check_all_found,
    meanings,
    positions_of,
    set_aside,
)
from flows.ingest.reading.shapes.labels import is_item, label_of, with_unit_cell
from flows.ingest.reading.shapes.periods import (
    are_years,
    check_distinct,
    closing_month,
    find_periods,
    is_new_header,
    on_the_first,
    period_cells,
    span_in,
    unit_after_period,
)
from flows.ingest.reading.shapes.sections import Line, labels_in_context
from flows.ingest.reading.shapes.selection import chosen_rows, date_of_every_row
from flows.ingest.reading.shapes.table import Field, Table, Task
from flows.ingest.reading.values.dates import calendar_of
from flows.ingest.reading.values.numbers import is_missing, parse_number, rough_amount
from flows.ingest.reading.values.units import powers_in, split_unit

# Far more than any statement has, and few enough to go through in Python.
MOST_ROWS = 50_000


def table_by_period(grid: Grid, candidates: range, task: Task) -> Table | None:
    if len(grid) > MOST_ROWS:
        return None
    rows = grid.rows()
    found = find_periods(grid, rows, candidates, task)
    if found is None:
        return None
    index, periods = found
    if task.source.where:
        grid = chosen_rows(grid, index, rows[index], task)
        rows = grid.rows()
    header, line = rows[index], int(grid.lines[index])
    bank_at = next(
        (at for at, cell in enumerate(header) if meanings(cell, "statements").get("bank_id", 99) < 15), None
    )
    filtered = {at for name in task.source.where for at in positions_of(name, header)}
    label_columns = [at for at in range(min(periods)) if at != bank_at and at not in filtered]

    captions = [" ".join(filter(None, row)) for row in rows[:index]]
    captions += [unit_after_period(cell) if at in periods else cell for at, cell in enumerate(header)]
    titles = [*captions, grid.sheet or ""]
    printed: dict[int, Line] = {}
    for number, row in enumerate(rows[index + 1 :], index + 1):
        label = label_of(row, label_columns, task)
        if grid.widths is not None and is_item(label, task) and any(row[grid.widths[index] :]):
            raise Refusal(
                f"{label!r} has more cells than the header",
                "Quote any figure that holds the separator.",
                line=int(grid.lines[number]),
            )
        if is_new_header(row, label, header, periods, task):
            if any(row[at] != header[at] for at in periods):
                raise second_table("with other periods", int(grid.lines[number]))
        elif _has_figures(row, periods, label) or (
            (meanings(label, "statements") or is_item(label, task)) and any(row[at] for at in periods)
        ):
            printed[number] = Line(label, tuple(rough_amount(row[at]) for at in periods))
            continue
        if label:
            printed[number] = Line(label, None)
        if not meanings(label, "statements") and (len(label) < 30 or re.search(r"(?i)\bin\b", label)):
            captions += row
    in_context = labels_in_context(list(printed.values()), titles, task)
    items = {
        number: label
        for (number, each), label in zip(printed.items(), in_context, strict=True)
        if each.amounts is not None
    }
    if not task.layout and (layout := layout_of(list(items.values()), "statements")):
        task = task.in_layout(layout)

    banks: dict[str, dict[int, str]] = {}
    bank = ""
    for number, label in items.items():
        bank = (rows[number][bank_at] or bank) if bank_at is not None else ""
        banks.setdefault(bank, {})[number] = label
    notes: list[str] = []
    chosen = {
        bank: _rows_of_items(labels, rows, periods, grid, task, notes) for bank, labels in banks.items()
    }
    if not any(column in task.feed.values for each in chosen.values() for column in each):
        return None
    dates = period_cells(rows, index, periods, calendar_of(task.source))
    check_distinct(dates, periods, line)
    heading = " ".join(captions)
    year_end = closing_month(heading, line) if not task.source.year_end_month and are_years(dates) else None
    if year_end:
        dates = on_the_first(dates, heading, year_end)

    fields = {"period_end": Field("the header", texts(dates * len(chosen)))}
    if bank_at is not None:
        fields["bank_id"] = Field(header[bank_at], texts([bank for bank in chosen for _ in periods]))

    def field_of(column: str, term: int) -> Field:
        numbers = [each[column][term][1] if column in each else None for each in chosen.values()]
        present = [number for number in numbers if number is not None]
        units = {split_unit(with_unit_cell(rows[n], items[n], label_columns))[1] for n in present}
        if (
            len({(unit.power, unit.proportion) for unit in units}) > 1
            or len({unit.currency for unit in units} - {None}) > 1
        ):
            raise Refusal(f"the rows of {column} have different units", "Give each unit its own file.")
        cells = ["" if number is None else rows[number][at] for number in numbers for at in periods]
        return Field(items[present[0]], texts(cells), max(units, key=lambda unit: unit.currency or ""))

    for column in task.feed.values + task.feed.qualifiers:
        if signed := next((each[column] for each in chosen.values() if column in each), None):
            terms = [(sign, field_of(column, term)) for term, (sign, _) in enumerate(signed)]
            fields[column] = terms[0][1] if [sign for sign, _ in terms] == [1] else Field.sum_of(terms)

    first_rows = [{label: number for number, label in reversed(each.items())} for each in banks.values()]

    def cells_of(label: str) -> pa.Array:
        return texts(
            [rows[each[label]][at] if label in each else "" for each in first_rows for at in periods]
        )

    numbers_of = [[number for terms in each.values() for _, number in terms] for each in chosen.values()]
    used = {number for numbers in numbers_of for number in numbers}
    unread = list(dict.fromkeys(label for number, label in items.items() if label and number not in used))

    def is_unread(at: int) -> bool:
        """A period whose heading is blank or garbled still shows by its figures, even among the labels."""
        has_figures = 2 * sum(bool(parse_number(rows[number][at])) for number in used) > len(used)
        return has_figures or (at > min(periods) and bool(header[at]))

    other_columns = [
        as_shown(cell) or f"column {at + 1}"
        for at, cell in enumerate(header)
        if at not in {*periods, *filtered, bank_at} and is_unread(at)
    ]
    # A row here is a whole column of the file, so its line is that of its first figure.
    lines = np.array([grid.lines[min(numbers, default=index)] for numbers in numbers_of for _ in periods])
    return Table(
        task,
        grid,
        f"one column for each period, under the header on line {line}",
        lines,
        fields,
        records=lambda indexes: [
            "; ".join(f"{each.header}: {as_shown(each.cells[at].as_py())}" for each in fields.values())
            for at in indexes.tolist()
        ],
        ignored=other_columns + unread,
        captions=[caption for caption in [*captions, grid.sheet or ""] if caption],
        is_pivoted=True,
        year_end_month=year_end,
        period_months=span_in(heading),
        notes=notes + _near_misses(unread, fields),
        unread_lines={label: cells_of(label) for label in unread},
    )


def under_its_date(grid: Grid, task: Task) -> Grid | None:
    """A return of one date, an item a row, with the date from the settings set over its figures."""
    if not (task.source.date or task.source.date_in_name) or len(grid) > MOST_ROWS:
        return None
    rows, columns = grid.rows(), list(range(len(grid.columns)))
    items = [
        at
        for at, row in enumerate(rows)
        if is_item(label_of(row, columns, task), task) and _has_figures(row, columns)
    ]
    if not items or not (dated := date_of_every_row(task)):
        return None
    first = items[0]
    ignored = {at for row in rows[: first + 1] for at in set_aside(row, task)}
    figures = [
        at for at in columns if at not in ignored and any(parse_number(rows[number][at]) for number in items)
    ]
    if len(figures) != 1:
        raise Refusal(
            f"one date is set, and its items have {len(figures)} columns of figures",
            "List the positions of the others under `ignore`.",
        )
    header = [dated[0].isoformat() if at in figures else "" for at in columns]
    lines = np.insert(grid.lines, first, grid.lines[max(first - 1, 0)])
    return grid.with_rows([*rows[:first], header, *rows[first:]], lines)


def _has_figures(row: list[str], periods: list[int], label: str = "") -> bool:
    """`RMB 100 million` is a unit where it stands by itself, and a figure beside a line's name."""
    is_named = folded(label) not in ("", "unit", "units", "currency")
    return any(
        parse_number(cell) and (not powers_in(cell) or (is_named and "1" in cell))
        for cell in (row[at] for at in periods)
    )


def _rows_of_items(
    labels: dict[int, str],
    rows: list[list[str]],
    periods: list[int],
    grid: Grid,
    task: Task,
    notes: list[str],
) -> dict[str, list[tuple[int, int]]]:
    """The signs and rows of each of our columns. Labels are placed by line, so a position is a line."""
    numbers = {int(grid.lines[number]) - 1: number for number in labels}
    names = [labels[numbers[at]] if at in numbers else "" for at in range(max(numbers) + 1)]
    ignored = {at for name in task.source.ignore if isinstance(name, str) for at in positions_of(name, names)}
    roles = assign_roles(names, task, ignored)
    check_all_found(roles, names, int(grid.lines[min(labels)]))
    chosen = {}
    for column, positions in roles.positions.items():
        if column not in task.feed.values + task.feed.qualifiers:
            continue
        terms = roles.sums.get(column, [(1, positions[0])])
        if blank := [at + 1 for _, at in terms if at not in numbers]:
            raise Refusal(
                f"`columns` takes {column} from a line with no figures", "Correct it.", line=blank[0]
            )
        versions = {
            tuple("" if is_missing(cell := rows[numbers[at]][period]) else cell for period in periods)
            for at in positions
        }
        lines = " and ".join(str(at + 1) for at in positions[:4])
        if len(versions) == 1:
            chosen[column] = [(sign, numbers[at]) for sign, at in terms]
        elif column in task.feed.required or column in task.source.columns:
            raise Refusal(
                f"{names[positions[0]]!r} appears on lines {lines} with different figures",
                "Name the line to read.",
                line=positions[1] + 1,
                setting=f"columns = {{ {column} = {positions[0] + 1} }}",
            )
        else:
            notes.append(f"{column} is not read: lines {lines} differ. `columns` can name one of the lines.")
    return chosen


def _near_misses(labels: list[str], fields: dict[str, Field]) -> list[str]:
    """A misspelt label is never guessed at, but the notes on how the file was read say how to read it."""
    known = synonyms("statements")
    hints = []
    for label in labels[:200]:
        for close in difflib.get_close_matches(folded(label), known, n=1, cutoff=0.92):
            column = next(iter(known[close]))
            if column not in fields and close != folded(label):
                hints.append(
                    f"{label!r} is not read. If it is {column}, "
                    f"set columns = {{ {column} = {quoted(label)} }}."
                )
    return hints
