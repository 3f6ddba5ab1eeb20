"""The label of a row in a printed statement."""

import re

from flows.ingest.reading.shapes.headers import meanings, own_item, positions_of
from flows.ingest.reading.shapes.table import Task
from flows.ingest.reading.values.numbers import parse_number
from flows.ingest.reading.values.text import tidy
from flows.ingest.reading.values.units import split_unit

_NUMBERING = re.compile(r"^(\d{1,2}|[ivx]{1,4}|[a-z])[.)] +|^less:? +| *\((notes? )?\d{1,2}(\.\d+)?\)$", re.I)


def is_item(label: str, task: Task) -> bool:
    is_named = any(positions_of(name, [label]) for name in task.source.named_headers)
    return (
        is_named
        or own_item(label, task) is not None
        or any(
            column in task.feed.values and column != "published_on"
            for column in meanings(label, "statements")
        )
    )


def label_of(row: list[str], columns: list[int], task: Task) -> str:
    """Printed statements indent their items, so the label may be in any column before the figures."""
    cells = [_NUMBERING.sub("", tidy(row[at])) for at in columns if row[at] and not parse_number(row[at])]
    words = [cell for cell in cells if split_unit(f"({cell})")[0]]
    # A vendor's code may follow the label. A word there may narrow it, as `average` does.
    if (
        len(words) > 1
        and re.fullmatch(r"[A-Z0-9]+(_[A-Z0-9&]+)+", words[-1])
        and not is_item(words[-1], task)
    ):
        words.pop()
    # Of a section's name and an item's, the item comes last.
    return words[-1] if words and (is_item(words[-1], task) or len(words[-1]) > 3) else next(iter(words), "")


def with_unit_cell(row: list[str], label: str, columns: list[int]) -> str:
    units = [row[at] for at in columns if row[at] and not split_unit(f"({row[at]})")[0]]
    return f"{label} ({' '.join(units)})" if units else label
