"""What each column of a return's table is, and whether its lines run across or down."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
import pyarrow.compute as pc

from flows.ingest.reading.grid import as_shown
from flows.ingest.reading.known.vocabulary import folded, plain, synonyms
from flows.ingest.reading.returns.blocks import Block, Header
from flows.ingest.reading.returns.words import HEADERS, is_a_banks_name
from flows.ingest.reading.shapes.periods import period_in, span_in
from flows.ingest.reading.shapes.table import Task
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


@dataclass(frozen=True)
class Figures:
    """In a table whose lines run down: the columns that are added up to give one figure of each line."""

    positions: tuple[int, ...]
    period: str | None = None
    months: int | None = None
    bank: str | None = None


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


def columns_of(block: Block, task: Task, is_line: Callable[[str], bool]) -> Columns:
    """`is_line` knows the lines that are looked for, which is the best sign of the way that they run."""
    settings = task.source.columns
    aside = set(positions_named(block, [*task.source.ignore, *task.source.where]))
    as_set = {key: at[0] for key in KEYS if (at := positions_named(block, settings.get(key)))}
    lines, values = (positions_named(block, settings.get(role)) for role in ("line", "value"))
    is_used = np.asarray(block.cells.is_filled[block.rows].any(axis=0))
    free = [
        at
        for at, header in enumerate(block.headers)
        if (header.names or is_used[at]) and at not in {*aside, *as_set.values(), *lines, *values}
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
        return Columns(keys, across=sorted(rest))

    lines += _headed(block, free, "line") + _headed(block, free, "line_or_bank")
    free = [at for at in free if at not in lines]
    keys = _known_keys(block, free, unset) | as_set
    free = [at for at in free if at not in keys.values() and is_used[at]]
    labels = [at for at in free if not block.is_numeric[at] and block.cells.is_text[block.rows, at].any()]
    if not lines:
        # Numbers to the left of the labels are the lines' codes.
        lines = [at for at in free if at < min(labels, default=1) or at in labels]
    elif not keys:
        lines += labels
    numeric = [at for at in free if at not in lines and block.is_numeric[at]]
    figures, rivals = _figures(block, task, values or numeric, is_chosen=bool(values))
    if "value" in settings and not values:
        figures, rivals = [], numeric
    read = {at for each in figures for at in each.positions}
    return Columns(keys, [], lines, figures, rivals, [at for at in free if at not in {*read, *lines}])


def _headed(block: Block, among: list[int], role: str) -> list[int]:
    return [at for at in among if any(folded(name) in HEADERS[role] for name in block.headers[at].names)]


def _known_keys(block: Block, among: list[int], wanted: list[str]) -> dict[str, int]:
    ranked = []
    for at in among:
        for name in map(folded, block.headers[at].names):
            meant = {key: rank + 100 for key, rank in synonyms("statements").get(name, {}).items()}
            if name in HEADERS["reported_name"]:
                meant.pop("bank_id", None)
            meant |= {key: HEADERS[key].index(name) for key in KEYS if name in HEADERS.get(key, ())}
            ranked += [(rank, at, key) for key, rank in meant.items() if key in wanted]
    keys: dict[str, int] = {}
    for _, at, key in sorted(ranked):
        if key not in keys and at not in keys.values():
            keys[key] = at
    return keys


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


def _figures(
    block: Block, task: Task, numeric: list[int], *, is_chosen: bool
) -> tuple[list[Figures], list[int]]:
    """One figure for each period and bank that the headers name. Where they name none, there is just one."""
    headers = [block.headers[at] for at in numeric]
    periods = [_first(header, lambda cell: period_in(cell, task)) for header in headers]
    banks = [_first(header, lambda cell: _bank_in(cell, task)) for header in headers]
    if len(set(banks) - {None}) < 2:
        banks = [None] * len(headers)
    is_told_apart = any(periods) or any(banks)
    alike: dict[tuple[str | None, int | None, str | None], list[int]] = {}
    for at, header, period, bank in zip(numeric, headers, periods, banks, strict=True):
        # Among banks, a column under any other name is a bank too, or their sum.
        bank = (
            (bank or _first(header, lambda cell: None if period_in(cell, task) else cell))
            if any(banks)
            else None
        )
        if period or bank or not is_told_apart:
            alike.setdefault(
                (period, span_in(" ".join(header.groups + header.names)) if period else None, bank), []
            ).append(at)
    figures = []
    for facts, positions in alike.items():
        chosen = positions if is_chosen or len(positions) == 1 else _the_total(block, positions)
        if not chosen:
            return [], positions
        figures.append(Figures(tuple(chosen), *facts))
    return figures, []


def _first(header: Header, find: Callable[[str], str | None]) -> str | None:
    return next(filter(None, map(find, reversed(header.groups + header.names))), None)


def _bank_in(cell: str, task: Task) -> str | None:
    is_known = task.surroundings.has_banks() and task.surroundings.bank_named(cell)
    return cell if is_known or is_a_banks_name(cell) else None


def _the_total(block: Block, positions: list[int]) -> list[int]:
    totals = [
        at
        for at in positions
        if any(re.split(r"\W", plain(name))[0] in HEADERS["total"] for name in block.headers[at].names)
    ]
    return next((each for each in (_headed(block, positions, "value"), totals) if len(each) == 1), [])


def title_of(block: Block, position: int) -> str:
    """A column as a message or a setting names it."""
    names = block.headers[position].names
    is_unique = names and np.sum([names[-1] in header.names for header in block.headers]) == 1
    return as_shown(names[-1]) if is_unique else str(position + 1)
