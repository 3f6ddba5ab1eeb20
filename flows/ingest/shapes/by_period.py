"""Statements as they are printed: an item a row, and a period a column."""

import difflib
import re
from dataclasses import replace

import numpy as np

from flows.ingest.grid import Grid, as_shown, texts
from flows.ingest.layouts import layout_of
from flows.ingest.refusal import Refusal, quoted
from flows.ingest.shapes.headers import assign_roles, check_all_found, meanings, positions_of, set_aside
from flows.ingest.shapes.table import Field, Table, Task
from flows.ingest.values.date_spellings import ANY_ORDER, SERIAL, YEAR, Calendar, month_end, spelling
from flows.ingest.values.dates import calendar_of
from flows.ingest.values.numbers import is_missing, parse_number
from flows.ingest.values.text import tidy
from flows.ingest.values.units import powers_in, split_unit
from flows.ingest.vocabulary import MONTHS, folded, plain, synonyms

# Far more than any statement has, and few enough to go through in Python.
MOST_ROWS = 50_000
_SPANS = {"three": 3, "six": 6, "nine": 9, "twelve": 12, "3": 3, "6": 6, "9": 9, "12": 12}
_NUMBERING = re.compile(r"^(\d{1,2}|[ivx]{1,4}|[a-z])[.)] +|^less:? +| *\((notes? )?\d{1,2}(\.\d+)?\)$", re.I)


def table_by_period(grid: Grid, candidates: range, task: Task) -> Table | None:
    if len(grid) > MOST_ROWS:
        return None
    rows = grid.rows(np.arange(len(grid)))
    found = _period_row(rows, candidates, task)
    if found is None:
        return None
    index, periods = found
    header, line = rows[index], int(grid.lines[index])
    bank_at = next(
        (at for at, cell in enumerate(header) if meanings(cell, "statements").get("bank_id", 99) < 15), None
    )
    label_columns = [at for at in range(min(periods)) if at != bank_at]

    items: dict[int, str] = {}
    captions = [" ".join(filter(None, row)) for row in rows[:index]]
    captions += [cell for at, cell in enumerate(header) if at not in periods]
    for number, row in enumerate(rows[index + 1 :], index + 1):
        label = _label(row, label_columns, task)
        if _is_new_header(row, label, header, periods, task):
            if any(row[at] != header[at] for at in periods):
                raise Refusal(
                    "a second table begins here, with other periods",
                    "Give each table its own file or sheet.",
                    line=int(grid.lines[number]),
                )
        elif _has_figures(row, periods) or (meanings(label, "statements") and any(row[at] for at in periods)):
            items[number] = label
            continue
        if not meanings(label, "statements") and (len(label) < 30 or re.search(r"(?i)\bin\b", label)):
            captions += row
    if layout := layout_of(list(items.values()), "statements"):
        task = replace(task, layout=layout, source=layout.under(task.source, "statements"))

    banks: dict[str, dict[int, str]] = {}
    bank = ""
    for number, label in items.items():
        bank = (rows[number][bank_at] or bank) if bank_at is not None else ""
        banks.setdefault(bank, {})[number] = label
    notes: list[str] = []
    chosen = {
        bank: _rows_of_items(labels, rows, periods, grid, task, notes) for bank, labels in banks.items()
    }
    if not any(chosen.values()):
        return None
    dates = _period_cells(rows, index, periods, calendar_of(task.source))
    _check_distinct(dates, periods, line)

    fields = {"period_end": Field("the header", texts(dates * len(chosen)))}
    if bank_at is not None:
        fields["bank_id"] = Field(header[bank_at], texts([bank for bank in chosen for _ in periods]))
    for column in task.feed.values:
        if numbers := [each[column] for each in chosen.values() if column in each]:
            units = {split_unit(_with_unit_cell(rows[n], items[n], label_columns))[1] for n in numbers}
            if len(units) > 1:
                raise Refusal(f"the rows of {column} have different units", "Give each unit its own file.")
            cells = [
                rows[each[column]][at] if column in each else "" for each in chosen.values() for at in periods
            ]
            fields[column] = Field(items[numbers[0]], texts(cells), units.pop())

    used = {number for each in chosen.values() for number in each.values()}
    unread = list(dict.fromkeys(label for number, label in items.items() if label and number not in used))
    other_columns = [
        cell for at, cell in enumerate(header) if at > min(periods) and at not in periods and cell
    ]
    # A row here is a whole column of the file, so its line is that of its first figure.
    lines = np.array(
        [grid.lines[min(each.values(), default=index)] for each in chosen.values() for _ in periods]
    )
    heading = " ".join(captions)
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
        year_end_month=_closing_month(heading, line)
        if not task.source.year_end_month and _are_years(dates)
        else None,
        period_months=_span(heading),
        notes=notes + _near_misses(unread, fields),
    )


def _period_row(rows: list[list[str]], candidates: range, task: Task) -> tuple[int, list[int]] | None:
    """The first row with most periods, above the first item that we know."""
    best: tuple[int, list[int]] | None = None
    for index in candidates:
        row = rows[index]
        ignored = set_aside(row, task)
        periods = [at for at, cell in enumerate(row) if at and at not in ignored and _is_period(cell, task)]
        label = _label(row, list(range(periods[0] if periods else len(row))), task)
        if _is_item(label, task) and any(map(parse_number, row)):
            break
        periods = [
            at for at in periods if any(parse_number(below[at]) for below in rows[index + 1 : index + 200])
        ]
        if len(periods) > (len(best[1]) if best else 0):
            best = index, periods
    return best


def _without_unit(cell: str) -> str:
    """`2024 RM'000` is the period 2024."""
    return (
        re.sub(r"(?<=\d)[ \n]+\(?[^\d\s]*[ '\u2019]*(000|[a-z]+)\)?$", "", cell) if powers_in(cell) else cell
    )


def _is_period(cell: str, task: Task) -> bool:
    found = spelling(_without_unit(cell), calendar_of(task.source))
    if not found or found.form == "Unix times":
        return False
    # An amount can look like a serial number, but seldom like that of a month's last day.
    day = found.by_order.get(ANY_ORDER)
    return found.form != SERIAL or (day is not None and day == month_end(day.year, day.month))


def _is_item(label: str, task: Task) -> bool:
    is_named = any(
        positions_of(name, [label]) for name in task.source.columns.values() if isinstance(name, str)
    )
    return is_named or any(
        column in task.feed.values and column != "published_on" for column in meanings(label, "statements")
    )


def _label(row: list[str], columns: list[int], task: Task) -> str:
    """Printed statements indent their items, so the label may be in any column before the figures."""
    cells = [_NUMBERING.sub("", tidy(row[at])) for at in columns if row[at] and not parse_number(row[at])]
    words = [cell for cell in cells if split_unit(f"({cell})")[0]]
    # Of a section's name and an item's, the item comes last.
    return words[-1] if words and (_is_item(words[-1], task) or len(words[-1]) > 3) else next(iter(words), "")


def _with_unit_cell(row: list[str], label: str, columns: list[int]) -> str:
    units = [row[at] for at in columns if row[at] and not split_unit(f"({row[at]})")[0]]
    return f"{label} ({' '.join(units)})" if units else label


def _has_figures(row: list[str], periods: list[int]) -> bool:
    return any(parse_number(row[at]) and not powers_in(row[at]) for at in periods)


def _is_new_header(row: list[str], label: str, header: list[str], periods: list[int], task: Task) -> bool:
    cells = [row[at] for at in periods if row[at]]
    if not cells or _is_item(label, task) or not all(_is_period(cell, task) for cell in cells):
        return False
    if meanings(label, "statements").keys() & {"published_on"} or label in task.source.columns.values():
        return False
    return not label or label in header or len(set(cells) & set(header)) >= min(2, len(periods))


def _rows_of_items(
    labels: dict[int, str],
    rows: list[list[str]],
    periods: list[int],
    grid: Grid,
    task: Task,
    notes: list[str],
) -> dict[str, int]:
    """The row of each of our columns. Labels are placed by line, so a position in `columns` is a line."""
    numbers = {int(grid.lines[number]) - 1: number for number in labels}
    names = [labels[numbers[at]] if at in numbers else "" for at in range(max(numbers) + 1)]
    ignored = {at for name in task.source.ignore if isinstance(name, str) for at in positions_of(name, names)}
    roles = assign_roles(names, task, ignored)
    check_all_found(roles, names, int(grid.lines[min(labels)]))
    chosen = {}
    for column, positions in roles.positions.items():
        if column not in task.feed.values:
            continue
        if positions[0] not in numbers:
            raise Refusal(
                f"`columns` takes {column} from a line with no figures", "Correct it.", line=positions[0] + 1
            )
        versions = {
            tuple("" if is_missing(cell := rows[numbers[at]][period]) else cell for period in periods)
            for at in positions
        }
        lines = " and ".join(str(at + 1) for at in positions[:4])
        if len(versions) == 1:
            chosen[column] = numbers[positions[0]]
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


def _period_cells(rows: list[list[str]], index: int, periods: list[int], rules: Calendar) -> list[str]:
    """The periods, joined with any day or quarter that a neighbouring row sets over or under each year."""
    cells = [_without_unit(rows[index][at]) for at in periods]
    if _are_years(cells):
        for neighbour in (rows[number] for number in (index - 1, index + 1) if 0 <= number < len(rows)):
            parts = [neighbour[periods[0]]]
            for at in periods[1:]:
                parts.append(neighbour[at] or parts[-1])
            joined = [f"{part} {cell}" for part, cell in zip(parts, cells, strict=True)]
            if all(re.search(r"[^\W\d]", part) for part in parts) and all(
                spelling(each, rules) for each in joined
            ):
                return joined
    return cells


def _are_years(cells: list[str]) -> bool:
    return all((found := spelling(cell, Calendar())) and found.form == YEAR for cell in cells)


def _check_distinct(dates: list[str], periods: list[int], line: int) -> None:
    seen: dict[object, int] = {}
    for cell, at in zip(dates, periods, strict=True):
        found = spelling(cell, Calendar())
        earlier = seen.setdefault(tuple(found.by_order.values()) if found else cell, at)
        if earlier != at:
            raise Refusal(
                f"columns {earlier + 1} and {at + 1} both end with {cell}, as a group's and its parent's do, "
                "or a quarter and a year",
                "List the positions of the columns not to read.",
                line=line,
                setting=f"ignore = [{at + 1}]",
            )


def _closing_month(heading: str, line: int) -> int | None:
    """From a title such as `As at 30 June`, over columns that give only years."""
    phrases = re.findall(r"\b(?:end(?:ed|ing|s)?|as (?:at|of|on)|at)\b((?:\W+\w+){1,3})", plain(heading))
    months = {
        MONTHS[word] for phrase in phrases for word in re.findall(r"[^\W\d]+", phrase) if word in MONTHS
    }
    if not months:
        return None
    # An interim balance sheet sets its own date beside that of the last year's end.
    if len(months) > 1 or (months != {12} and re.search(r"interim|quarter|half|months", plain(heading))):
        raise Refusal(
            "the columns give only years, and the title does not show that they all end in one month",
            "Write each column's full date, or name the month if they do.",
            line=line,
            setting=f"year_end_month = {min(months)}",
        )
    return months.pop()


def _span(heading: str) -> int | None:
    spans = {_SPANS[word] for word in re.findall(rf"\b({'|'.join(_SPANS)})[ -]months?\b", plain(heading))}
    return spans.pop() if len(spans) == 1 else None


def _near_misses(labels: list[str], fields: dict[str, Field]) -> list[str]:
    """A misspelt label is never guessed at, but the account says how to read it."""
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
