"""The periods that head the columns of a printed statement."""

import re

from flows.ingest.reading.grid import Grid
from flows.ingest.reading.known.vocabulary import MONTHS, plain
from flows.ingest.reading.refusal import Refusal
from flows.ingest.reading.shapes.headers import meanings, set_aside
from flows.ingest.reading.shapes.labels import is_item, label_of
from flows.ingest.reading.shapes.table import Task
from flows.ingest.reading.values.date_spellings import (
    ANY_ORDER,
    MONTH_CODE,
    SERIAL,
    UNIX,
    YEAR,
    Calendar,
    as_quarter,
    month_end,
    spelling,
)
from flows.ingest.reading.values.dates import calendar_of
from flows.ingest.reading.values.numbers import parse_number
from flows.ingest.reading.values.units import powers_in, split_unit

_SPANS = {"three": 3, "six": 6, "nine": 9, "twelve": 12, "3": 3, "6": 6, "9": 9, "12": 12}
_SPANS |= {"fifteen": 15, "eighteen": 18, "15": 15, "18": 18}


def find_periods(
    grid: Grid, rows: list[list[str]], candidates: range, task: Task
) -> tuple[int, list[int]] | None:
    """The row with most periods above the first item that we know, and the columns that hold them."""
    found: list[tuple[int, int, int, list[int]]] = []
    for index in candidates:
        row = rows[index]
        ignored = set_aside(row, task)
        periods = [at for at, cell in enumerate(row) if at and at not in ignored and _is_period(cell, task)]
        label = label_of(row, list(range(periods[0] if periods else len(row))), task)
        if is_item(label, task) and any(map(parse_number, row)):
            break
        periods = [
            at for at in periods if any(parse_number(below[at]) for below in rows[index + 1 : index + 200])
        ]
        # `March 31` over `2024` is a day, and not March 1931.
        is_over_years = index + 1 in candidates and _joined(row, rows[index + 1], periods, Calendar())
        if periods and not is_over_years:
            found.append((len(periods), _label_merit(label), -index, periods))
    if not found:
        return None
    n_periods, _, best, periods = max(found)
    rivals = {rows[-index][each[0]] for _, merit, index, each in found if merit}
    if n_periods == 1 and len(rivals) > 1:
        raise Refusal(
            f"the period could be {' or '.join(sorted(rivals)[:3])}",
            "Name the line that holds it.",
            setting=f"header_row = {grid.lines[-best]}",
        )
    return -best, periods


def _label_merit(label: str) -> int:
    """How likely a row of dates is to be the periods, and not the day of an export or of a filing."""
    meant = meanings(label, "statements")
    if label.endswith(":") or "published_on" in meant:
        return 0
    return 2 if not label or "period_end" in meant else 1


def _without_unit(cell: str) -> str:
    """`2024 RM'000` is the period 2024."""
    return cell.removesuffix(unit_after_period(cell)).rstrip()


def unit_after_period(cell: str) -> str:
    endings = (cell[gap.end() :] for gap in re.finditer(r"(?<=\d)\s+", cell) if not parse_number(cell))
    return next((each for each in endings if powers_in(each) and not split_unit(f"({each})")[0]), "")


def period_in(cell: str, task: Task) -> str | None:
    """The cell without any unit, if it is a period."""
    return _without_unit(cell) if len(cell) < 80 and _is_period(cell, task) else None


def _is_period(cell: str, task: Task) -> bool:
    found = spelling(_without_unit(cell), calendar_of(task.source))
    if not found or found.form == UNIX:
        return False
    # An amount can look like a serial number, but seldom like that of a month's last day.
    day = found.by_order.get(ANY_ORDER)
    is_month_end = day is not None and day == month_end(day.year, day.month)
    return found.form != SERIAL or is_month_end or as_quarter(cell) is not None


def is_new_header(row: list[str], label: str, header: list[str], periods: list[int], task: Task) -> bool:
    cells = [row[at] for at in periods if row[at]]
    if not cells or is_item(label, task) or not all(_is_period(cell, task) for cell in cells):
        return False
    if meanings(label, "statements").keys() & {"published_on"} or label in task.source.named_headers:
        return False
    return not label or label in header or len(set(cells) & set(header)) >= min(2, len(periods))


def period_cells(rows: list[list[str]], index: int, periods: list[int], rules: Calendar) -> list[str]:
    """The periods, joined with any day or quarter that a neighbouring row sets over or under each year."""
    cells = [_without_unit(rows[index][at]) for at in periods]
    neighbours = [rows[number] for number in (index - 1, index + 1) if 0 <= number < len(rows)]
    if ends := next((row for row in neighbours if _gives_ends_of_years(row, cells, periods, rules)), None):
        return [ends[at] for at in periods]
    return next(filter(None, (_joined(row, rows[index], periods, rules) for row in neighbours)), cells)


def _gives_ends_of_years(row: list[str], years: list[str], periods: list[int], rules: Calendar) -> bool:
    """`03/31/2024` beside `FY 2024`, which would otherwise be taken to end in December."""
    if not are_years(years) or any(
        "published_on" in meanings(cell, "statements") for cell in row[: periods[0]]
    ):
        return False
    for cell, at in zip(years, periods, strict=True):
        year, end = spelling(cell, Calendar()), spelling(row[at], rules)
        if not year or not end or end.form in (YEAR, SERIAL, UNIX, MONTH_CODE):
            return False
        near = [day for day in end.by_order.values() if abs(day.year - year.by_order[ANY_ORDER].year) <= 1]
        if not any(day == month_end(day.year, day.month) for day in near):
            return False
    return True


def _joined(row: list[str], years: list[str], periods: list[int], rules: Calendar) -> list[str]:
    cells = [_without_unit(years[at]) for at in periods]
    if not cells or not are_years(cells):
        return []
    parts = [row[periods[0]]]
    for at in periods[1:]:
        parts.append(row[at] or parts[-1])
    joined = [f"{part} {cell}" for part, cell in zip(parts, cells, strict=True)]
    is_date = all(re.search(r"[^\W\d]", part) for part in parts) and all(
        spelling(each, rules) for each in joined
    )
    return joined if is_date else []


def are_years(cells: list[str]) -> bool:
    return all((found := spelling(cell, Calendar())) and found.form == YEAR for cell in cells)


def check_distinct(dates: list[str], periods: list[int], line: int) -> None:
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


def closing_month(heading: str, line: int) -> int | None:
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


def on_the_first(years: list[str], heading: str, month: int) -> list[str]:
    """Years as full dates under a title such as `As at 1 January`. Under any other, they stay years."""
    names = "|".join(name for name, number in MONTHS.items() if number == month)
    if not re.search(rf"\b0?1(st)?( of)? ({names})\b|\b({names}) 0?1(st)?\b", plain(heading)):
        return years
    found = (spelling(cell, Calendar()) for cell in years)
    return [f"{each.by_order[ANY_ORDER].year}-{month:02}-01" for each in found if each]


def span_in(heading: str) -> int | None:
    spans = {_SPANS[word] for word in re.findall(rf"\b({'|'.join(_SPANS)})[ -]months?\b", plain(heading))}
    return spans.pop() if len(spans) == 1 else None
