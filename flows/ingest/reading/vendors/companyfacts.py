"""The SEC's companyfacts: every figure of every filing, by its XBRL tag.

A filing repeats earlier periods. A period gets a row when it is first filed, and another whenever a later
filing changes it, so that each figure counts from the day on which it became public.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any, NamedTuple

from flows.common.catalog import statement_items
from flows.ingest.reading.formats.opening import Document
from flows.ingest.reading.grid import Grid, cell_text
from flows.ingest.reading.known.vendor_layouts import layout_named
from flows.ingest.reading.refusal import Refusal
from flows.ingest.reading.shapes.table import Task

_INCOME = frozenset(statement_items("income"))
_COVER_COUNT = "EntityCommonStockSharesOutstanding"


class Fact(NamedTuple):
    column: str
    rank: int
    """Of its tag among those of the column. The lowest is the best."""
    months: int
    value: float


@dataclass
class Statement:
    months: int = 0
    facts: dict[str, Fact] = field(default_factory=dict)

    def revised(self, filed: list[Fact]) -> "Statement":
        """Income is for the longest span up to a year, which is the year to date."""
        months = max([self.months, *(fact.months for fact in filed if fact.months <= 12)])
        facts: dict[str, Fact] = {}
        for fact in [*self.facts.values(), *filed]:
            is_best = fact.rank <= facts.get(fact.column, fact).rank
            if is_best and fact.months == (months if fact.column in _INCOME else 0):
                facts[fact.column] = fact
        return Statement(months, facts)


def grids(document: Document, task: Task) -> list[tuple[Grid, Task]]:
    reply = document.json
    if not (isinstance(reply, dict) and "cik" in reply and isinstance(reply.get("facts"), dict)):
        return []
    layout = layout_named("SEC companyfacts")
    tags = layout.columns("statements")
    for column, tag in task.source.columns.items():
        if not isinstance(tag, str):
            raise Refusal(f"`columns` must give one XBRL tag for {column}", "Correct it in bankrisk.toml.")
        tags[column] = [tag]
    try:
        units = {tag: each["units"] for taxonomy in reply["facts"].values() for tag, each in taxonomy.items()}
        if lacking := [tag for tag in task.source.named_headers if tag not in units]:
            raise Refusal(
                f"`columns` names {lacking[0]}, and the file has no such tag", "Correct it in bankrisk.toml."
            )
        assets = next((units[tag] for tag in tags["total_assets"] if tag in units), None)
        if not assets:
            raise Refusal(
                "it is the SEC's companyfacts, and has no total assets", "Name their tag under `columns`."
            )
        currency = max(assets, key=lambda unit: len(assets[unit]))
        rows = list(_rows(_filings(units, tags, currency), task))
    except (AttributeError, KeyError, TypeError, ValueError) as error:
        raise Refusal(
            f"it is not companyfacts as the SEC writes them ({error!r})", "Download it again."
        ) from error

    if not rows:
        raise Refusal(f"no period in it has {task.feed.requirement}", "Name their XBRL tags under `columns`.")
    names = [name for name in task.feed.columns if any(row.get(name) is not None for row in rows)]
    table = [
        [*names, "currency"],
        *([*(cell_text(row.get(name)) for name in names), currency] for row in rows),
    ]
    task = task.without("columns").in_layout(replace(layout, feeds={"statements": {}}))
    bank_names = (str(reply["cik"]), str(reply.get("entityName", "")))
    return [(Grid.of(table, range(1, len(table) + 1)), replace(task, bank_names=bank_names))]


def _filings(
    units: dict[str, Any], tags: dict[str, list[str]], currency: str
) -> dict[tuple[str, str], list[Fact]]:
    """The facts of each period's end and day of filing."""
    latest: dict[str, str] = defaultdict(str)
    for tag in tags["total_assets"]:
        for entry in units.get(tag, {}).get(currency, []):
            latest[entry["filed"]] = max(latest[entry["filed"]], entry["end"])
    filings = defaultdict(list)
    for column, names in tags.items():
        is_count = column == "shares_outstanding"
        for rank, tag in enumerate(names):
            for entry in units.get(tag, {}).get("shares" if is_count else currency, []):
                # The cover's count is of a day shortly before the filing.
                end = latest[entry["filed"]] if tag == _COVER_COUNT else entry["end"]
                # The counts of earlier periods may have been restated for a split.
                if is_count and (end != latest[entry["filed"]] or not entry["val"]):
                    continue
                span = date.fromisoformat(entry["end"]) - date.fromisoformat(entry.get("start", entry["end"]))
                filings[end, entry["filed"]].append(Fact(column, rank, round(span.days / 30.4), entry["val"]))
    return filings


def _rows(filings: dict[tuple[str, str], list[Fact]], task: Task) -> Iterator[dict[str, object]]:
    known: dict[str, Statement] = defaultdict(Statement)
    for (end, filed), facts in sorted(filings.items()):
        before, known[end] = known[end], known[end].revised(facts)
        values = {column: fact.value for column, fact in known[end].facts.items()}
        n_required = sum(task.feed.weight_of(column) for column in task.feed.required if column in values)
        if known[end] != before and n_required >= task.feed.n_required:
            yield {
                "period_end": end,
                "published_on": filed,
                "period_months": known[end].months or None,
                **values,
            }
