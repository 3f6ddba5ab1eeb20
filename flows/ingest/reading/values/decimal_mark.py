"""Deciding whether `8.900` is nearly nine or nearly nine thousand."""

from collections import Counter
from collections.abc import Callable

import pyarrow as pa
import pyarrow.compute as pc

from flows.ingest.reading.grid import Indexes
from flows.ingest.reading.refusal import Refusal
from flows.ingest.reading.values.numbers import NumberColumn, parse_number

# Cells against the majority are bad rows. More than one in this many means that the forms are mixed.
STRAY = 5


def clear_winner(votes: Counter[str]) -> str | None:
    ranked = (+votes).most_common()
    if not ranked or (len(ranked) > 1 and ranked[1][1] * STRAY > votes.total()):
        return None
    return ranked[0][0]


def decimal_mark(
    column: NumberColumn,
    cells: pa.Array,
    lines: Indexes,
    sheet_votes: Callable[[], Counter[str]],
    presumed: str | None,
) -> str:
    """By the column's own cells, then by the sheet's other columns, then by what its layout presumes."""
    own = clear_winner(column.votes)
    if own and (column.votes[own] > 1 or len(cells) < STRAY):
        return own
    if own:
        # A single cell may be a slip.
        return clear_winner(sheet_votes()) or own
    if column.votes.total():
        examples: dict[str, int] = {}
        for row, cell in enumerate(cells.to_pylist()):
            if (number := parse_number(cell)) and len(number.by_mark) == 1:
                examples.setdefault(next(iter(number.by_mark)), row)
            if len(examples) == 2:
                break
        first, second = examples.values()
        raise Refusal(
            f"the column mixes decimal points and decimal commas, as in {cells[first].as_py()!r} and "
            f"{cells[second].as_py()!r}",
            "Write them all one way, or name the right mark so that the others are quarantined.",
            line=int(lines[second]),
            setting='decimal = "."  # or ","',
        )
    if column.doubtful_row is None:
        return "."
    if mark := clear_winner(sheet_votes()) or presumed:
        return mark
    cell = cells[column.doubtful_row].as_py()
    number = parse_number(cell)
    assert number is not None
    raise Refusal(
        f"{cell!r} is ambiguous: it is {number.by_mark['.']:.15g} with a decimal point and "
        f"{number.by_mark[',']:.15g} with a decimal comma, and no other cell says which",
        "Name the decimal mark.",
        line=int(lines[column.doubtful_row]),
        setting='decimal = "."  # or ","',
    )


def could_be_a_programs_output(cells: pa.Array) -> bool:
    """False for a comma, and for 950 beside 1.020: what drops a bare .000 would drop that last zero too."""

    def has(pattern: str) -> bool:
        return bool(pc.any(pc.match_substring_regex(cells, pattern)).as_py())

    return not has(",") and not (has(r"^[1-9]\d*$") and has(r"\.\d\d0$"))
