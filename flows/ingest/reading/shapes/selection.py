"""The settings that say which rows are meant, and of which day: `where`, `date` and `date_in_name`."""

import re
from contextlib import suppress
from datetime import date, datetime

import numpy as np

from flows.ingest.reading.entries import name_matches
from flows.ingest.reading.grid import Grid, as_shown, distinct
from flows.ingest.reading.refusal import NotThisFeed, Refusal, listed, quoted
from flows.ingest.reading.shapes.headers import positions_of
from flows.ingest.reading.shapes.table import Task
from flows.ingest.reading.values.date_spellings import month_end

_CODES = {"d": r"\d\d", "m": r"\d\d", "y": r"\d\d", "Y": r"\d{4}", "b": "[a-z]{3}", "B": "[a-z]{3,9}"}
_LIKELY_YEAR = r"(?:19[89]|20[0-4])\d"


def chosen_rows(grid: Grid, header_index: int, names: list[str], task: Task) -> Grid:
    """The grid without the rows under the header that `where` leaves out."""
    keep = np.ones(len(grid), dtype=bool)
    for name, wanted in task.source.where.items():
        positions = positions_of(name, names)
        if len(positions) != 1:
            raise NotThisFeed(
                f"`where` names {quoted(name)}, which is not one column of "
                f"{listed(list(filter(None, names)), 30)}",
                "Correct the file's entry in bankrisk.toml.",
                line=int(grid.lines[header_index]),
            )
        patterns = list(map(str, wanted if isinstance(wanted, list) else [wanted]))
        cells, codes = distinct(grid.columns[positions[0]])
        keep &= np.array([any(name_matches(each, as_shown(cell)) for each in patterns) for cell in cells])[
            codes
        ]
        if len(grid) > header_index + 1 and not keep[header_index + 1 :].any():
            found = list(dict.fromkeys(cells[code] for code in codes[header_index + 1 :][:1000]))
            raise Refusal(
                f"no row is left with {listed(patterns)}; the column has {listed(found)}",
                "Name the rows to read with `where`.",
                column=name,
            )
    keep[: header_index + 1] = True
    return grid.where(keep)


def date_of_every_row(task: Task) -> tuple[date, str] | None:
    """The date that the settings give, and where it is from."""
    if task.source.date:
        return task.source.date, "the settings"
    if not (pattern := task.source.date_in_name):
        return None
    days = dates_in_name(task.surroundings.file_stem(), pattern, task.source.year_end_month or 12)
    if len(days) != 1:
        raise Refusal(
            f"its name does not hold exactly one date like {pattern}",
            "Rename it, or set date_in_name or date.",
        )
    return days.pop(), "the file's name"


def dates_in_name(
    stem: str, pattern: str, year_end_month: int = 12, *, within_digits: bool = False
) -> set[date]:
    """A month or a year stands for its last day. `within_digits` also finds 202508 in b1202508001."""
    # The extension is not part of the stem.
    pattern = re.sub(r"\.[A-Za-z]{3,7}$", "", pattern)
    expression = re.sub("%(.)", lambda code: _CODES[code[1]], re.escape(pattern))
    days = set()
    found = re.findall(rf"(?<!\d){expression}(?!\d)", stem, re.IGNORECASE)
    if within_digits and not found:
        found = re.findall(f"(?=({expression.replace(_CODES['Y'], _LIKELY_YEAR)}))", stem, re.IGNORECASE)
    for text in found:
        with suppress(ValueError):
            day = datetime.strptime(text, pattern).date()
            month = day.month if re.search("%[mbB]", pattern) else year_end_month
            days.add(day if "%d" in pattern else month_end(day.year, month))
    return days
