"""In a table whose lines run down: which columns hold the figures, and what their headers say of them."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace

from flows.ingest.reading.known.vocabulary import folded, plain
from flows.ingest.reading.returns.blocks import Block, Header
from flows.ingest.reading.returns.words import HEADERS, has_word, is_a_banks_name
from flows.ingest.reading.shapes.periods import period_in, span_in
from flows.ingest.reading.shapes.table import Task
from flows.ingest.reading.values.scopes import scope_in

# The position and the sign of each column that is added up.
Terms = tuple[tuple[int, int], ...]


@dataclass(frozen=True)
class Figures:
    """One figure of each line. With no period or bank of its own, it has those of its row or its table."""

    terms: Terms
    period: str | None = None
    months: int | None = None
    bank: str | None = None
    scope: str | None = None

    @property
    def positions(self) -> list[int]:
        return [position for position, _ in self.terms]


def figures_among(
    block: Block, task: Task, columns: Terms, *, is_chosen: bool
) -> tuple[list[Figures], list[int]]:
    """One for each period, bank and scope that the headers name, or else the columns to choose between."""
    if not is_chosen:
        columns = (
            tuple(each for each in columns if not _says(block.headers[each[0]], "not_an_amount")) or columns
        )
    headers = [block.headers[at] for at, _ in columns]
    periods = [_first(header, lambda cell: period_in(cell.strip("()"), task)) for header in headers]
    banks = _banks(headers, task)
    alike: dict[Figures, list[tuple[int, int]]] = {}
    for column, header, period, bank in zip(columns, headers, periods, banks, strict=True):
        is_current = _says(header, "current") and not _says(header, "previous")
        if period or is_current or not any(periods):
            months = span_in(" ".join(header.groups + header.names)) if period else None
            scope = _first(header, lambda cell: scope_in(cell, is_whole_cell=len(cell) > 1))
            alike.setdefault(Figures((), period, months, bank, scope), []).append(column)
    figures = []
    for facts, terms in alike.items():
        chosen = tuple(terms) if is_chosen or len(terms) == 1 else _likeliest(block, [at for at, _ in terms])
        if not chosen:
            return [], [at for at, _ in terms]
        figures.append(replace(facts, terms=chosen))
    return figures, []


def _says(header: Header, kind: str) -> bool:
    return any(has_word(kind, cell) for cell in header.groups + header.names)


def _first(header: Header, find: Callable[[str], str | None]) -> str | None:
    return next(filter(None, map(find, reversed(header.groups + header.names))), None)


def _banks(headers: list[Header], task: Task) -> list[str | None]:
    """Among banks, a column under any other name is a bank too, or their sum."""

    def bank_in(cell: str) -> str | None:
        is_known = task.surroundings.has_banks() and task.surroundings.bank_named(cell)
        return (
            cell if is_known or (is_a_banks_name(cell) and not scope_in(cell, is_whole_cell=True)) else None
        )

    named = [_first(header, bank_in) for header in headers]
    if len(set(named) - {None}) < 2:
        return [None] * len(headers)
    is_grouped = any(bank in header.groups for bank, header in zip(named, headers, strict=True))
    others = [
        next(
            (
                cell
                for cell in reversed(header.groups if is_grouped else header.names)
                if not period_in(cell, task)
            ),
            None,
        )
        for header in headers
    ]
    return [bank or other for bank, other in zip(named, others, strict=True)]


def _likeliest(block: Block, positions: list[int]) -> Terms:
    """Debit less credit, or the one column that is headed as the value, the total or the current period."""

    def headed(is_one: Callable[[str], bool]) -> list[int]:
        return [at for at in positions if any(map(is_one, block.headers[at].names))]

    def called(role: str) -> list[int]:
        return headed(lambda name: folded(name) in HEADERS[role])

    debits, credits_, values = map(called, ("debit", "credit", "value"))
    totals = headed(lambda name: re.split(r"\W", plain(name))[0] in HEADERS["total"])
    current = headed(lambda name: has_word("current", name) and not has_word("previous", name))
    if len(values) != 1 and len(debits) == len(credits_) == 1:
        return (debits[0], 1), (credits_[0], -1)
    return next((((each[0], 1),) for each in (values, totals, current) if len(each) == 1), ())
