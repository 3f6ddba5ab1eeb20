"""What each column of a return's table is, and whether its lines run across or down."""

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
import pyarrow.compute as pc

from flows.ingest.reading.grid import as_shown
from flows.ingest.reading.known.vocabulary import folded, synonyms
from flows.ingest.reading.returns.blocks import Block
from flows.ingest.reading.returns.figure_columns import Figures, Terms, figures_among
from flows.ingest.reading.returns.words import HEADERS, is_a_banks_name
from flows.ingest.reading.shapes.periods import period_in
from flows.ingest.reading.shapes.table import Task
from flows.ingest.reading.values.scopes import scope_in
from flows.settings.sources import DATE_PARTS

# What a row may say of its figures, apart from their line.
KEYS = (
    "bank_id",
    "reported_name",
    "period_end",
    *DATE_PARTS,
    "published_on",
    "period_months",
    "scope",
    "currency",
)
_COUNTERS = ("", "no", "n", "sn", "sno", "slno", "srno", "index")
_SAMPLE_CELLS = 3000


@dataclass
class Columns:
    keys: dict[str, int]
    across: list[int] = field(default_factory=list)
    """The columns that are lines."""
    names: list[int] = field(default_factory=list)
    """The columns that name each row's line."""
    figures: list[Figures] = field(default_factory=list)
    rivals: list[int] = field(default_factory=list)
    """Columns of which one must be chosen to hold the figures."""
    unread: list[int] = field(default_factory=list)


def is_key_header(cell: str) -> bool:
    name = folded(cell)
    return any(name in HEADERS[role] for role in ("bank_id", "reported_name", "line")) or any(
        key in KEYS for key in synonyms("statements").get(name, {})
    )


def positions_named(block: Block, wanted: str | int | list[str | int] | None) -> list[int]:
    """The columns that a setting names, by header or by position from 1, as far as this table has them."""
    found = []
    for name in wanted if isinstance(wanted, list) else [wanted] if wanted else []:
        if isinstance(name, int):
            found += [name - 1] if name <= len(block.headers) else []
            continue
        key = folded(name) or name
        found += [
            at
            for at, header in enumerate(block.headers)
            if any((folded(as_shown(each)) or each) == key for each in header.names)
        ]
    return found


def _terms_named(block: Block, wanted: str | int | list[str | int] | None) -> Terms:
    """The same with signs: a minus before a header or a position subtracts that column."""
    terms = []
    for name in wanted if isinstance(wanted, list) else [wanted] if wanted else []:
        sign = -1 if str(name).startswith("-") else 1
        terms += [(at, sign) for at in positions_named(block, abs(name) if isinstance(name, int) else name)]
    return tuple(terms)


def sides_of(block: Block) -> list[range]:
    """Assets may stand beside liabilities: a column of words, and then a header that has come before."""
    headers = [header.names for header in block.headers]
    starts = [
        at
        for at in _words(block, list(range(1, len(headers) - 1)))
        if block.is_numeric[at + 1]
        and any(block.is_numeric[other] and headers[other] == headers[at + 1] for other in range(at))
    ]
    return [range(*each) for each in pairwise([0, *starts, len(headers)])]


def columns_of(block: Block, side: range, task: Task, is_line: Callable[[str], bool]) -> Columns:
    """`is_line` knows the lines that are looked for, which is the best sign of the way that they run."""
    settings = task.source.columns
    aside = set(positions_named(block, [*task.source.ignore, *task.source.where]))
    named = {
        role: [at for at in positions_named(block, settings.get(role)) if at in side]
        for role in (*KEYS, "line")
    }
    lines, as_set = named.pop("line"), {key: positions[0] for key, positions in named.items() if positions}
    terms = tuple(each for each in _terms_named(block, settings.get("value")) if each[0] in side)
    values = [at for at, _ in terms]
    is_used = np.asarray(block.cells.is_filled[block.rows].any(axis=0))
    free = [
        at
        for at, header in enumerate(block.headers)
        if at in side
        and (header.names or is_used[at])
        and at not in {*aside, *as_set.values(), *lines, *values}
    ]
    is_dated = task.source.date or task.source.date_in_name or "period_end" in settings
    unset = [
        key for key in KEYS if key not in settings and not (is_dated and key in ("period_end", *DATE_PARTS))
    ]
    keys = _known_keys(block, free, unset) | as_set
    if not lines and not _runs_down(
        block, task, keys, [at for at in free if at not in keys.values()], is_line
    ):
        rest = [at for at in [*free, *values] if at not in keys.values() and block.headers[at].names]
        return Columns(_column_of_names(block, free, keys, task) | keys, across=sorted(rest))

    lines += _headed(block, free, "line") + _headed(block, free, "line_or_bank")
    free = [at for at in free if at not in lines]
    keys = _known_keys(block, free, unset) | as_set
    free = [at for at in free if at not in keys.values() and is_used[at]]
    labels = [at for at in free if not block.is_numeric[at] and block.cells.is_text[block.rows, at].any()]
    if not lines:
        # Numbers to the left of the labels are the lines' codes.
        lines = [at for at in free if at < min(labels, default=side.start + 1) or at in labels]
    elif not keys:
        lines += labels
    numeric = [at for at in free if at not in lines and block.is_numeric[at]]
    figures, rivals = figures_among(
        block, task, terms or tuple((at, 1) for at in numeric), is_chosen=bool(terms)
    )
    if "value" in settings and not values and len(side) == len(block.headers):
        figures, rivals = [], numeric
    read = {at for each in figures for at in each.positions}
    return Columns(keys, [], lines, figures, rivals, [at for at in free if at not in {*read, *lines}])


def _column_of_names(block: Block, among: list[int], keys: dict[str, int], task: Task) -> dict[str, int]:
    """One whose header we do not know, but most of whose cells are banks' names."""
    if "reported_name" in keys or "reported_name" in task.source.columns or task.source.bank:
        return {}
    for at in _words(block, [at for at in among if at not in keys.values()]):
        names = block.column(at, block.rows[block.has_figures][:_SAMPLE_CELLS]).to_pylist()
        if 2 * sum(map(is_a_banks_name, names)) >= len(names):
            return {"reported_name": at}
    return {}


def _headed(block: Block, among: list[int], role: str) -> list[int]:
    return [at for at in among if any(folded(name) in HEADERS[role] for name in block.headers[at].names)]


def _known_keys(block: Block, among: list[int], wanted: list[str]) -> dict[str, int]:
    ranked = []
    for at in among:
        for name in map(folded, block.headers[at].names):
            meant = {key: rank + 100 for key, rank in synonyms("statements").get(name, {}).items()}
            if name in HEADERS["reported_name"] and (not block.is_numeric[at] or _has_amounts(block)):
                meant.pop("bank_id", None)
            meant |= {key: HEADERS[key].index(name) for key in KEYS if name in HEADERS.get(key, ())}
            if block.is_numeric[at]:
                meant.pop("reported_name", None)
            ranked += [(rank, at, key) for key, rank in meant.items() if key in wanted]
    keys: dict[str, int] = {}
    for _, at, key in sorted(ranked):
        if key not in keys and at not in keys.values():
            keys[key] = at
    return keys


def _has_amounts(block: Block) -> bool:
    """Beside a column headed Group, one headed Bank has the bank's own figures, and not its code."""
    return any(
        scope_in(name, is_whole_cell=True) == "group" for header in block.headers for name in header.names
    )


def _runs_down(
    block: Block, task: Task, keys: dict[str, int], rest: list[int], is_line: Callable[[str], bool]
) -> bool:
    numeric = [at for at in rest if block.is_numeric[at]]
    n_across = sum(any(map(is_line, block.headers[at].names)) for at in rest if at not in _words(block, rest))
    n_periods = sum(any(period_in(name, task) for name in block.headers[at].names) for at in numeric)
    if not block.header_rows or (2 * n_periods >= len(numeric) and n_periods > n_across):
        return True
    if _headed(block, rest, "line") and (n_across < 2 or not keys):
        return True
    labels = [
        at
        for at in _words(block, [*rest, *_headed(block, list(keys.values()), "line_or_bank")])
        if folded("".join(block.headers[at].names[-1:])) not in _COUNTERS[1:]
    ]
    n_down = max(
        (sum(map(is_line, pc.unique(block.column(at))[:_SAMPLE_CELLS].to_pylist())) for at in labels),
        default=0,
    )
    return n_down > n_across if n_down != n_across else not keys


def _words(block: Block, among: list[int]) -> list[int]:
    return [at for at in among if not block.is_numeric[at] and block.cells.is_text[block.rows, at].any()]


def title_of(block: Block, position: int) -> str:
    """A column as a message or a setting names it."""
    names = block.headers[position].names
    is_unique = names and np.sum([names[-1] in header.names for header in block.headers]) == 1
    return as_shown(names[-1]) if is_unique else str(position + 1)
