"""What the lines around a label say of it: `Deposits` under interest expense is no balance."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from flows.common.catalog import statement_items
from flows.common.feeds import BALANCE_SHEET_TOTALS
from flows.ingest.reading.known.vocabulary import folded, plain
from flows.ingest.reading.shapes.headers import meanings
from flows.ingest.reading.shapes.table import Task
from flows.ingest.reading.values.numbering import depth_of, unnumbered
from flows.ingest.reading.values.units import powers_in, split_unit

_MOST_PARTS = 30
_INCOME = frozenset(statement_items("income"))
# Regulatory figures are printed as notes to any statement, and no flow has their names.
_ALSO_FLOWS = frozenset(statement_items("balance")) - {
    "non_performing_loans",
    "risk_weighted_assets",
    "cet1_capital",
    "tier1_capital",
    "tier2_capital",
}
_RATIOS = re.compile(r"%|\b(ratios?|growth|per ?cent|per share|averages?)\b", re.IGNORECASE)
_CASH_FLOWS = re.compile(r"\bcash ?flows?\b(?! hedg)|\b(operating|investing|financing) activities")
_STATEMENT_OF_FLOWS = re.compile(
    r"\b(income|earnings) statements?\b|\bstatements? of (\w+ )?(income|operations|earnings)"
    r"|(?<!through )\b(profit (and |or )?loss|p and l)\b|^(income|earnings)$"
)
_SECTION_OF_FLOWS = re.compile(
    r"(total |net )?((non ?)?interest|mark ?up|profit|return|financ\w+|operating|other|fee|and|similar"
    r"|dividend| )*(income|revenues?|expenses?|expenditure|earned|expended|expensed|paid)( (on|from)\b.*)?"
    r"|interest( on\b.*)?|.*\b(changes?|increase|decrease|movements?) in\b.*"
)
_BALANCES = re.compile(
    r"^(?!.*\b(interest|income|expenses?|operating)\b).*"
    r"\b(assets?|liabilities|equity|balances?|position|condition|capital|memorandum|memo|(period|year) end)\b"
)
_TOTAL_OF_FLOWS = re.compile(r"(total|net) interest (income|expenses?)|net cash .*activities")


@dataclass(frozen=True)
class Line:
    label: str
    amounts: tuple[float, ...] | None
    """One for each period, with 0 for a blank. A heading has none."""


def labels_in_context(lines: Sequence[Line], titles: Sequence[str], task: Task) -> list[str]:
    """Each line's label, with what it stands under wherever that makes it another thing than its name."""
    labels = [line.label for line in lines]
    under = _parts_of_flows(lines) | _under_flows(lines, titles, task)
    is_under_ratios = False
    for at, line in enumerate(lines):
        if line.amounts is None:
            is_under_ratios = bool(_RATIOS.search(line.label)) and not powers_in(line.label)
        elif line.label in task.source.named_headers:
            continue
        elif is_under_ratios:
            labels[at] = f"{line.label} (%)"
        elif at in under and _is_a_flow(line.label, under[at]):
            labels[at] = f"{line.label} (under {under[at].rstrip(': ')!r})"
    return labels


def columns_of_flows(names: list[str], above: list[list[str]], sheet: str | None) -> set[int]:
    """The same for a table by row, whose sections are its title, a row over its header, or its numbering."""
    titles = [sheet or "", *(" ".join(row) for row in above if sum(map(bool, row)) == 1)]
    title = "" if any(map(_is_a_balance_total, names)) else _title_of_flows(titles)
    found, group, parent = set(), "", ""
    for at, name in enumerate(names):
        group = (above[-1][at] or group) if above and any(above[-1][1:]) else ""
        parent = name if depth_of(name) < 2 else parent
        headings = [group, parent if depth_of(name) > 1 else ""]
        heading = next(filter(_heads_flows, headings), title)
        if heading and name not in meanings(name, "statements") and _is_a_flow(name, heading):
            found.add(at)
    return found


@lru_cache(maxsize=10_000)
def _words(label: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", plain(split_unit(unnumbered(label))[0]).replace("&", " and ")))


def _is_a_statement(title: str) -> bool:
    words = _words(title)
    is_both = re.search(r"balance sheet|financial (position|condition)", words)
    return not is_both and bool(_STATEMENT_OF_FLOWS.search(words) or _CASH_FLOWS.search(words))


def _title_of_flows(titles: Sequence[str]) -> str:
    return next(filter(_is_a_statement, titles), "")


def _heads_flows(label: str) -> bool:
    return _is_a_statement(label) or _SECTION_OF_FLOWS.fullmatch(_words(label)) is not None


def _is_a_balance_total(label: str) -> bool:
    """A cash flow statement may have a line called `Assets`, but none called `Total assets`."""
    is_bare = _words(label) in ("assets", "liabilities", "equity")
    return not is_bare and not meanings(label, "statements").keys().isdisjoint(BALANCE_SHEET_TOTALS)


def _is_a_flow(label: str, heading: str) -> bool:
    """Whether a line with an item's name is something else under this heading. Cash paid is no expense."""
    others = _ALSO_FLOWS | (_INCOME - {"net_income"} if _CASH_FLOWS.search(_words(heading)) else set())
    return not others.isdisjoint(meanings(label, "statements")) and not _is_a_balance_total(label)


def _under_flows(lines: Sequence[Line], titles: Sequence[str], task: Task) -> dict[int, str]:
    """The lines of income or cash flow statements, or of their sections, each with its heading."""
    statement, section = _title_of_flows(titles), ""
    labels = [line.label for line in lines if line.amounts is not None]
    has_balances = task.source.columns.keys() & set(BALANCE_SHEET_TOTALS) or any(
        meanings(label, "statements").keys() & set(BALANCE_SHEET_TOTALS) for label in labels
    )
    if not statement and not has_balances and not task.layout:
        totals = [label for label in labels if _TOTAL_OF_FLOWS.fullmatch(_words(label))]
        statement = (
            "Cash flows" if any("cash" in plain(label) for label in totals) else "Income" * bool(totals)
        )
    under: dict[int, str] = {}
    last_flow = None
    for at, line in enumerate(lines):
        words = _words(line.label)
        if line.amounts is None:
            if _is_a_statement(line.label):
                statement, section, last_flow = line.label, "", None
            elif _heads_flows(line.label):
                section, last_flow = line.label, None
            elif _BALANCES.search(words):
                statement = section = ""
        elif _is_a_balance_total(line.label):
            # A balance sheet with no heading began after the last line that could only be a flow.
            under = {row: heading for row, heading in under.items() if last_flow is None or row <= last_flow}
            statement, section, last_flow = "", "", None
        elif statement or section:
            under[at] = statement if _CASH_FLOWS.search(_words(statement)) else section or statement
            if _TOTAL_OF_FLOWS.fullmatch(words) or _INCOME & meanings(line.label, "statements").keys():
                last_flow = at
            if folded(words) in ("total", f"total{folded(_words(section))}"):
                section = ""
    return under


def _parts_of_flows(lines: Sequence[Line]) -> dict[int, str]:
    """With no headings to go by: the lines just above or below an income or an expense that add up to it."""
    under: dict[int, str] = {}
    for at, total in enumerate(lines):
        if not total.amounts or not _heads_flows(total.label) or _words(total.label).startswith("net"):
            continue
        whole = np.abs(total.amounts)
        for run in (range(at - 1, -1, -1)[:_MOST_PARTS], range(at + 1, len(lines))[:_MOST_PARTS]):
            parts = np.reshape([lines[row].amounts or 0 * whole for row in run], (-1, len(whole)))
            adds_up = (np.abs(np.abs(parts.cumsum(axis=0)) - whole) <= 1e-3 * whole).all(axis=1)
            if whole.any() and adds_up.any():
                under |= dict.fromkeys(run[: adds_up.argmax() + 1], total.label)
    return under
