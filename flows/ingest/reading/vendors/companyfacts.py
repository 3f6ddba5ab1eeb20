"""The SEC's companyfacts: every figure of every filing, by its XBRL tag.

A filing repeats earlier periods. A period gets a row when it is first filed, and another whenever a later
filing changes it, so that each figure counts from the day on which it became public.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import Any, NamedTuple

from flows.common.catalog import statement_items
from flows.ingest.reading.formats.document import Document
from flows.ingest.reading.grid import Grid, cell_text
from flows.ingest.reading.known.vendor_layouts import layout_named
from flows.ingest.reading.refusal import Refusal, listed
from flows.ingest.reading.shapes.table import Task

_INCOME = frozenset(statement_items("income"))
_COVER, _COVER_COUNT = "dei", "EntityCommonStockSharesOutstanding"
# Annual and interim reports, and their amendments. A foreign issuer's interim report is a 6-K.
_PERIODIC = re.compile(r"(10-[KQ]\w*|[24]0-F|6-K)(/A)?")

Entry = dict[str, Any]
# One taxonomy's entries, by tag and unit.
Tags = dict[str, dict[str, list[Entry]]]
# One period's figures, by tag and by the months that they span.
Figures = dict[tuple[str, int], float]


class Term(NamedTuple):
    sign: int
    tags: list[str]
    """The best first."""


Formulas = dict[str, list[list[Term]]]


@dataclass(frozen=True)
class Accounts:
    """What a bank has filed under one taxonomy. US GAAP and IFRS figures are never mixed in a row."""

    tags: Tags
    formulas: Formulas
    currency: str

    def entries(self, column: str) -> Iterator[tuple[str, Entry]]:
        unit = "shares" if column == "shares_outstanding" else self.currency
        for tag in _tags_in(self.formulas[column]):
            yield from ((tag, entry) for entry in self.tags.get(tag, {}).get(unit, []))


def grids(document: Document, task: Task) -> list[tuple[Grid, Task]]:
    reply = document.json
    if not (isinstance(reply, dict) and "cik" in reply and isinstance(reply.get("facts"), dict)):
        return []
    layout = layout_named("SEC companyfacts")
    written = layout.columns("statements")
    for column, tag in task.source.columns.items():
        if not isinstance(tag, str):
            raise Refusal(f"`columns` must give one XBRL tag for {column}", "Correct it in bankrisk.toml.")
        written[column] = [tag]
    try:
        taxonomies, other_forms = _periodic(reply["facts"])
        for tag in task.source.named_headers:
            if not any(tag in tags for tags in taxonomies.values()):
                raise Refusal(
                    f"`columns` names {tag}, and the file has no such tag", "Correct it in bankrisk.toml."
                )
        accounts = list(_accounts(taxonomies, written))
        if not accounts:
            raise Refusal(
                "it is the SEC's companyfacts, and no periodic report in it has total assets",
                "Name their tag under `columns`.",
            )
        used: dict[str, dict[str, None]] = defaultdict(dict)
        rows = [row for each in accounts for row in _rows(each, task, used)]
        rows.sort(key=lambda row: (row["period_end"], row["published_on"]))
        if not rows:
            raise Refusal(
                f"no period in it has {task.feed.requirement}", "Name their XBRL tags under `columns`."
            )
        unread = _unread(accounts, rows[-1]["period_end"], used)
    except (AttributeError, KeyError, TypeError, ValueError) as error:
        raise Refusal(
            f"it is not companyfacts as the SEC writes them ({error!r})", "Download it again."
        ) from error

    names = [name for name in task.feed.columns if any(row.get(name) is not None for row in rows)]
    table = [names, *([cell_text(row.get(name)) for name in names] for row in rows)]
    notes = [f"Tags of {name}: {'; '.join(used[name])}." for name in names if name in used]
    if other_forms:
        notes.append(
            f"Left out {other_forms.total():,} facts of filings that are no periodic reports: "
            f"{listed(sorted(other_forms))}."
        )
    task = replace(
        task.without("columns").in_layout(replace(layout, feeds={"statements": {}})),
        bank_names=(str(reply["cik"]), str(reply.get("entityName", ""))),
        unread=tuple(unread),
        notes=tuple(notes),
    )
    return [(Grid.of(table, range(1, len(table) + 1)), task)]


def _periodic(facts: dict[str, Any]) -> tuple[dict[str, Tags], Counter[str]]:
    """The entries of periodic reports, and a count of the others. A proxy statement restates nothing."""
    taxonomies: dict[str, Tags] = defaultdict(dict)
    others: Counter[str] = Counter()
    for taxonomy, tags in facts.items():
        for tag, fact in tags.items():
            units = taxonomies[taxonomy][tag] = {}
            for unit, entries in fact["units"].items():
                for entry in entries:
                    if not entry.get("form") or _PERIODIC.fullmatch(entry["form"]):
                        units.setdefault(unit, []).append(entry)
                    else:
                        others[entry["form"]] += 1
    return taxonomies, others


def _accounts(taxonomies: dict[str, Tags], written: dict[str, list[str]]) -> Iterator[Accounts]:
    for own in (tags for name, tags in taxonomies.items() if name != _COVER):
        tags = taxonomies.get(_COVER, {}) | own
        formulas = {column: [_terms(each, tags) for each in texts] for column, texts in written.items()}
        if assets := next(filter(None, map(tags.get, _tags_in(formulas["total_assets"]))), None):
            yield Accounts(tags, formulas, max(assets, key=lambda unit: len(assets[unit])))


def _terms(formula: str, tags: Tags) -> list[Term]:
    """sec.toml says how a formula is written."""
    words = ["+", *formula.split()]
    terms = []
    for sign, word in zip(words[::2], words[1::2], strict=True):
        names = word.removesuffix("?").split("|")
        if not word.endswith("?") or any(map(tags.get, names)):
            terms.append(Term(-1 if sign == "-" else 1, names))
    return terms


def _tags_in(formulas: list[list[Term]]) -> list[str]:
    return [tag for terms in formulas for term in terms for tag in term.tags]


def _filings(accounts: Accounts) -> dict[tuple[str, str], Figures]:
    """The figures of each period's end and day of filing."""
    latest: dict[str, str] = defaultdict(str)
    for _, entry in accounts.entries("total_assets"):
        latest[entry["filed"]] = max(latest[entry["filed"]], entry["end"])
    filings: dict[tuple[str, str], Figures] = defaultdict(dict)
    for column in accounts.formulas:
        for tag, entry in accounts.entries(column):
            # The cover's count is of a day shortly before the filing.
            end = latest[entry["filed"]] if tag == _COVER_COUNT else entry["end"]
            # The counts of earlier periods may have been restated for a split.
            if column == "shares_outstanding" and (end != latest[entry["filed"]] or not entry["val"]):
                continue
            span = date.fromisoformat(entry["end"]) - date.fromisoformat(entry.get("start") or entry["end"])
            filings[end, entry["filed"]][tag, round(span.days / 30.4)] = entry["val"]
    return filings


def _rows(accounts: Accounts, task: Task, used: dict[str, dict[str, None]]) -> Iterator[dict[str, Any]]:
    """`used` collects the formulas that gave each column."""
    known: dict[str, Figures] = defaultdict(dict)
    last: dict[str, dict[str, float]] = {}
    for (end, filed), figures in sorted(_filings(accounts).items()):
        known[end] |= figures
        # Income is for the longest span up to a year, which is the year to date.
        months = max((span for _, span in known[end] if span <= 12), default=0)
        found = {
            column: value
            for column, formulas in accounts.formulas.items()
            if (value := _value(formulas, known[end], months if column in _INCOME else 0))
        }
        values = {column: value for column, (value, _) in found.items()}
        values |= {"period_months": months} if months else {}
        n_required = sum(task.feed.weight_of(column) for column in task.feed.required if column in values)
        # A change of standards brings an opening balance, dated the day after a close that is already here.
        is_opening = bool(end) and str(date.fromisoformat(end) - timedelta(days=1)) in last
        if values != last.get(end) and n_required >= task.feed.n_required and not is_opening:
            last[end] = values
            for column, (_, formula) in found.items():
                used[column][formula] = None
            yield {"period_end": end, "published_on": filed, "currency": accounts.currency, **values}


def _value(formulas: list[list[Term]], figures: Figures, months: int) -> tuple[float, str] | None:
    """By the first formula whose terms are all there, with the tags that it came from."""
    for terms in formulas:
        signed = [
            (term.sign, next((tag for tag in term.tags if (tag, months) in figures), "")) for term in terms
        ]
        if all(tag for _, tag in signed):
            formula = " ".join(f"{'+' if sign > 0 else '-'} {tag}" for sign, tag in signed)
            return sum(sign * figures[tag, months] for sign, tag in signed), formula.removeprefix("+ ")
    return None


def _unread(accounts: list[Accounts], end: str, used: dict[str, dict[str, None]]) -> list[str]:
    """The amounts of the latest period that no column took, the largest first."""
    read = {word for formulas in used.values() for formula in formulas for word in formula.split()}
    sizes = {
        tag: abs(entry["val"])
        for each in accounts
        for tag, units in each.tags.items()
        for entry in units.get(each.currency, [])
        if entry["end"] == end and tag not in read
    }
    return sorted(sizes, key=lambda tag: -sizes[tag])
