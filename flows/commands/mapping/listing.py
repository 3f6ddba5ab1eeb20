"""Each line of a family of returns, with a sample of its figures and the item that is proposed for it."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path

import numpy as np

from flows.common.feeds import BALANCE_SHEET_TOTALS, Feed
from flows.ingest.reading.grid import as_shown
from flows.ingest.reading.known.vocabulary import folded, known_file
from flows.ingest.reading.refusal import Refusal
from flows.ingest.reading.returns.line_names import line_key
from flows.ingest.reading.returns.lines import Line, ReturnTable
from flows.ingest.reading.returns.mapping import LineIndex, Term
from flows.ingest.reading.returns.records import Records
from flows.ingest.reading.rows.conversion import DEDUCTIONS
from flows.ingest.reading.shapes.headers import meanings
from flows.ingest.reading.shapes.table import Task
from flows.ingest.reading.values.numbering import unnumbered
from flows.ingest.reading.values.numbers import parse_number

_AFTER_SAFE_NAMES = 100
_ASIDE = re.compile(r"\s*\([^()]{12,}\)\W*$")


@dataclass(frozen=True)
class Listed:
    name: str
    """What a mapping calls it."""
    line: Line
    sample: float | str

    @property
    def label(self) -> str:
        return " / ".join(name for name in self.line.names if name not in self.name)

    @property
    def place(self) -> str:
        return ", ".join(" ".join(each.split())[:60] for each in self.line.context if each and each[0] != "#")


def listed_lines(tables: list[ReturnTable], task: Task) -> list[Listed]:
    """Where each bank or date has tables of its own, their lines are the same lines, and are listed once."""
    returns: dict[object, list[ReturnTable]] = defaultdict(list)
    records = Records(task)
    for table in (table for table in tables if table.lines):
        returns[_whose(table, records)].append(table)
    listed: dict[str, Listed] = {}
    seen: set[tuple[tuple[str, ...], str]] = set()
    for own in returns.values():
        index = LineIndex(line for table in own for line in table.lines)
        sheets = [table.block.sheet or "" for table in own]
        for table in own:
            sheet = table.block.sheet or ""
            sheet = _pattern_of(sheet, sheets) if len(returns) > 1 and re.search(r"\d{3}", sheet) else sheet
            for line in table.lines:
                if (line.names, f"{sheet} {line.context[1:]}") not in seen and (
                    sample := _sample(line)
                ) is not None:
                    seen.add((line.names, f"{sheet} {line.context[1:]}"))
                    name = " ".join(index.shortest_name(line, sheet).split())
                    listed.setdefault(name, Listed(name, line, sample))
    return list(listed.values())


def _whose(table: ReturnTable, records: Records) -> object:
    try:
        numbers, _ = records.of(table, table.lines[0].figures[0])
        key = records.found[numbers[0]].key
    except (Refusal, IndexError):
        return None
    has_one_bank = not table.columns.keys.keys() & {"bank_id", "reported_name"}
    has_one_date = (
        not table.columns.keys.keys() & {"period_end", "year"} and not table.lines[0].figures[0].period
    )
    return key.bank if has_one_bank else None, key.period if has_one_date else None, key.scope == "solo"


def _pattern_of(sheet: str, sheets: list[str]) -> str:
    """The start of a sheet's name, which the same sheet of another bank has too."""
    others = set(sheets) - {sheet}
    length = next(
        n
        for n in range(len(sheet) + 1)
        if n == len(sheet) or not any(each.startswith(sheet[:n]) for each in others)
    )
    return f"{sheet[:length]}*"


def _sample(line: Line) -> float | str | None:
    """The first figure that it has. None for a column of words."""
    table = line.table
    if table.columns.across and not table.block.is_numeric[line.figures[0].positions[0]]:
        return None if table.block.cells.is_text[table.rows, line.figures[0].positions[0]].any() else ""
    rows = table.rows[line.rows]
    for at in _fullest_first(table) or line.figures[0].positions if line.figures else ():
        if len(found := np.flatnonzero(table.block.cells.is_number[rows, at])):
            cell = table.block.cells.grid.columns[at][rows[found[0]]].as_py()
            values = set(number.by_mark.values()) if (number := parse_number(cell)) else set()
            return values.pop() if len(values) == 1 else as_shown(cell)
    return ""


@lru_cache(maxsize=8)
def _fullest_first(table: ReturnTable) -> list[int]:
    """The columns of figures, so that most samples are of one period and can be compared."""
    positions = [each.positions[0] for each in table.columns.figures]
    return sorted(positions, key=lambda at: -table.block.cells.is_number[table.rows, at].sum())


@cache
def _loose_names() -> dict[str, dict[str, int]]:
    names: dict[str, dict[str, int]] = defaultdict(dict)
    for item, spellings in known_file(Path(__file__).with_name("proposals.toml")).items():
        for rank, name in enumerate(spellings, _AFTER_SAFE_NAMES):
            names[folded(name)][item] = rank
    return dict(names)


def items_named(name: str, feed: Feed) -> dict[str, int]:
    """The items that a line may be, each with the rank of this name among its own."""
    found: dict[str, int] = {}
    for text in (_ASIDE.sub("", unnumbered(name)), name):
        found |= _loose_names().get(folded(text), {}) | meanings(text, feed.name)
        found |= {item.name: 0 for item in feed.own_items if folded(item.name) == folded(text)}
    # A total says what it is, whatever the rank of its name.
    return {
        item: rank - 1000 * folded(name).startswith("total")
        for item, rank in found.items()
        if item in feed.items()
    }


def proposed_terms(listed: list[Listed], feed: Feed) -> dict[Term, str]:
    """One line for each item, with the reason."""
    income = set(feed.items("income"))
    candidates = [
        (item, rank, each)
        for each in listed
        for name in each.line.names
        for item, rank in items_named(name, feed).items()
    ]
    n_items = Counter(
        (table, item in income) for table, item in {(each.line.table, item) for item, _, each in candidates}
    )

    def merit(candidate: tuple[str, int, Listed]) -> tuple[bool, int, bool, int, float]:
        item, rank, each = candidate
        n_alike = n_items[each.line.table, item in income]
        return item not in BALANCE_SHEET_TOTALS, -n_alike, each.sample == "", rank, -_size(each)

    chosen: dict[str, tuple[Listed, str]] = {}
    statements: dict[bool, set[ReturnTable]] = {False: set(), True: set()}
    for item, _, each in sorted(candidates, key=merit):
        table, own = each.line.table, statements[item in income]
        # Among printed statements, `Deposits` is a balance only on the balance sheet.
        is_in_place = table in own or not own or item in BALANCE_SHEET_TOTALS or bool(table.columns.across)
        if is_in_place and item not in chosen and all(each is not other for other, _ in chosen.values()):
            chosen[item] = each, "Proposed by its name."
            own.add(table)
    _balance(chosen, listed)
    return {Term(each.name, item, _sign(item, each)): why for item, (each, why) in chosen.items()}


def _size(listed: Listed) -> float:
    """Of two lines with one name, the larger is the total, or the one before provisions."""
    return abs(listed.sample) if isinstance(listed.sample, float) else 0


def _sign(item: str, listed: Listed) -> int:
    return -1 if item in DEDUCTIONS and isinstance(listed.sample, float) and listed.sample < 0 else 1


def _balance(chosen: dict[str, tuple[Listed, str]], listed: list[Listed]) -> None:
    """Where the sample's totals do not balance, or one is missing, propose a line with which they do."""
    samples = [chosen[item][0].sample if item in chosen else None for item in BALANCE_SHEET_TOTALS]
    assets, liabilities, equity = (each if isinstance(each, float) else np.nan for each in samples)
    if abs(assets - liabilities - equity) <= 1e-4 * assets:
        return
    needed = zip(
        BALANCE_SHEET_TOTALS, (liabilities + equity, assets - equity, assets - liabilities), strict=True
    )
    for item, value in needed:
        taken = {line_key(each.name) for each, _ in chosen.values()}
        for each in listed:
            if (
                value > 0
                and isinstance(each.sample, float)
                and abs(each.sample - value) <= 1e-6 * value
                and line_key(each.name) not in taken
            ):
                chosen[item] = each, "Proposed because it makes the balance sheet balance."
                return
