"""A return as a table of statements, which is then converted like that of any other file."""

import json
from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np

from flows.common.feeds import BALANCE_SHEET_TOTALS
from flows.ingest.reading.formats.document import Document
from flows.ingest.reading.grid import Grid, Indexes, Mask, cell_text, texts
from flows.ingest.reading.refusal import Refusal, listed
from flows.ingest.reading.returns.columns import title_of
from flows.ingest.reading.returns.items import Item, Items
from flows.ingest.reading.returns.lines import Line, tables_of
from flows.ingest.reading.returns.mapping import LineIndex, Mapping
from flows.ingest.reading.returns.recipes import Recipe
from flows.ingest.reading.shapes.table import Field, Table, Task
from flows.ingest.reading.subtotals import are_subtotals


@dataclass(frozen=True)
class Statements:
    table: Table
    read_sheets: set[str | None]
    findings: list[tuple[str, str]]
    """Each check's name and detail."""


def statements_of(document: Document, recipe: Recipe, task: Task) -> Statements:
    mapping = recipe.mapping
    tables = tables_of(document, task, recipe.sheets, mapping.has_line)
    lines = [line for table in tables for line in table.lines]
    items = Items(lines, mapping, task)
    if not items.by_name and not recipe.is_shipped:
        raise Refusal(
            f"it has none of the lines that {mapping.name} names"
            + (f"; it has {listed([line.names[0] for line in lines], 8)}" if lines else ""),
            "Correct the mapping, or narrow the files to which it applies.",
        )
    kept, left_out = _banks_among(items, task)
    records = [items.records.found[number] for number in kept]
    ignored = _unread(lines, items, mapping) + [
        f"column {title_of(table.block, at)}"
        for table in {line.table: None for line in items.read_lines}
        for at in table.columns.unread
    ]

    def rows_as_written(rows: Indexes) -> list[str]:
        return [records[at].table.block.cells.grid.records(np.array([records[at].row]))[0] for at in rows]

    notes = items.records.notes
    money = [f"Money is multiplied by {words}." for words in notes.get("money", ())]
    table = Table(
        replace(task, source=task.source.model_copy(update=_ALREADY_APPLIED)),
        Grid([], np.empty(0, np.int64)),
        f"a return, with the mapping {mapping.name}",
        np.array([each.table.block.cells.grid.lines[each.row] for each in records], np.int64),
        _fields(items, kept, task),
        rows_as_written,
        list(dict.fromkeys(ignored)),
        sheets=[each.table.block.sheet for each in records],
        misshapen={
            at: items.faults[number] for at, number in enumerate(kept.tolist()) if number in items.faults
        },
        origins={name: list(words) for name, words in notes.items()},
        notes=[
            *money,
            *left_out,
            *(f"{text[0].upper()}{text[1:]}." for text in (*items.records.assumptions, *items.absences)),
        ],
    )
    findings = [
        *(("assumed_in_reading", text) for text in items.records.assumptions),
        *(("mapped_line_absent", text) for text in items.absences),
    ]
    return Statements(table, {line.table.block.sheet for line in items.read_lines}, findings)


_ALREADY_APPLIED = {"scale": 1.0, "decimal": ".", "missing": [], "bank": None, "timezone": None}


def _banks_among(items: Items, task: Task) -> tuple[Indexes, list[str]]:
    """The records that are banks' statements, and a note of each kind that is not."""
    found = items.records.found
    figures = np.array([item.values for item in items.by_name.values()]).T.reshape(
        len(found), len(items.by_name)
    )
    is_kept = ~np.isnan(figures).all(axis=1)
    is_kept[[*items.faults, *(number for item in items.by_name.values() for number in item.unreadable)]] = (
        True
    )
    of_date = defaultdict(list)
    for number in np.flatnonzero(is_kept).tolist():
        of_date[found[number].key[1:4]].append(number)
    sums = [
        number
        for numbers in of_date.values()
        for number in np.array(numbers)[
            are_subtotals([found[n].name or found[n].key.bank for n in numbers], figures[numbers])
        ]
        if not _is_listed(found[number].key.bank, task)
    ]
    is_kept[sums] = False
    names = list(dict.fromkeys(found[number].name or found[number].key.bank for number in sums))
    notes = [f"Left out {len(sums):,} rows that add up other banks: {listed(names)}."] if sums else []
    is_bare = is_kept & _lacks_totals(items, task)
    if is_bare.any():
        is_kept &= ~is_bare
        days = sorted({str(found[number].key.period) for number in np.flatnonzero(is_bare)})
        notes.append(f"Left out {is_bare.sum():,} rows that lack {task.feed.requirement}, of {listed(days)}.")
    return np.flatnonzero(is_kept), notes


def _is_listed(bank: str, task: Task) -> bool:
    return bool(bank and task.surroundings.has_banks() and task.surroundings.bank_named(bank))


def _lacks_totals(items: Items, task: Task) -> Mask:
    """A vendor's oldest column often has a few lines and no total, and is no statement."""
    found, feed = items.records.found, task.feed
    totals = [name for name in BALANCE_SHEET_TOTALS if name in items.by_name]
    weight = sum(
        (feed.weight_of(name) * ~np.isnan(items.by_name[name].values) for name in totals),
        np.zeros(len(found)),
    )
    has_no_income = np.all(
        [
            np.ones(len(found), bool),
            *(np.isnan(items.by_name[name].values) for name in feed.items("income") if name in items.by_name),
        ],
        axis=0,
    )
    whole = {found[number].key.bank for number in np.flatnonzero(weight >= feed.n_required)}
    is_sound = np.ones(len(found), dtype=bool)
    is_sound[[*items.faults, *(number for item in items.by_name.values() for number in item.unreadable)]] = (
        False
    )
    is_in_a_column = np.array(
        [not each.table.columns.across and each.key.bank in whole for each in found], bool
    )
    return np.asarray((weight == 0) & has_no_income & is_in_a_column & is_sound)


def _unread(lines: list[Line], items: Items, mapping: Mapping) -> list[str]:
    index = LineIndex(lines)
    known = {*items.read_lines, *(line for name in mapping.unread for line in index.named(name))}
    return list(dict.fromkeys(" ".join(line.names[0].split()) for line in lines if line not in known))


def _fields(items: Items, kept: Indexes, task: Task) -> dict[str, Field]:
    records = [items.records.found[number] for number in kept]
    columns = {
        "bank_id": [each.key.bank for each in records],
        "period_end": [str(each.key.period) for each in records],
        "published_on": [each.key.published_on for each in records],
        "scope": [each.key.scope for each in records],
        "currency": [each.key.currency for each in records],
        "reported_name": [each.name for each in records],
        "lines_read": _lines_read(items, kept),
    }
    if not (task.source.period_months or task.source.year_to_date):
        columns["period_months"] = [
            "" if np.isnan(months) else f"{months:g}" for months in items.months[kept]
        ]
    fields = {
        name: Field("", texts(cells))
        for name, cells in columns.items()
        if any(cells) or name in task.feed.key
    }
    for name, item in items.by_name.items():
        cells = [
            item.unreadable.get(number) or ("" if np.isnan(value) else cell_text(value))
            for number, value in zip(kept.tolist(), item.values[kept].tolist(), strict=True)
        ]
        fields[name] = Field(_formula(item), texts(cells))
    return fields


def _formula(item: Item) -> str:
    choices: dict[int, str] = defaultdict(str)
    for term, values in item.terms:
        if not np.isnan(values).all():
            choices[term.choice] += f" {'+' if term.sign > 0 else '-'} {term.line}"
    return (
        ", or else ".join(text.removeprefix(" + ").strip() for text in choices.values())
        or item.terms[0][0].line
    )


def _lines_read(items: Items, kept: Indexes) -> list[str]:
    """For `explain`: what each line added to each item, as JSON."""
    read: list[dict[str, dict[str, float]]] = [{} for _ in kept]
    for name, item in items.by_name.items():
        for term, values in item.terms:
            for at in np.flatnonzero(~np.isnan(values[kept])).tolist():
                read[at].setdefault(name, {})[term.line] = float(values[kept[at]]) + 0.0
    return [json.dumps(each, ensure_ascii=False, separators=(",", ":")) for each in read]
