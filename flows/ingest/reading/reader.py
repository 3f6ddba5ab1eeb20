"""Reading a file as one feed: open it, find its tables, convert their cells and join them.

Whatever could be read in two ways is refused with the setting that settles it, and never guessed at.
"""

from collections import defaultdict
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pyarrow as pa

from flows.common.feeds import Feed
from flows.errors import InputError
from flows.ingest.reading.entries import name_matches
from flows.ingest.reading.feed_file import FeedFile
from flows.ingest.reading.formats.document import Document
from flows.ingest.reading.formats.opening import open_document
from flows.ingest.reading.grid import Grid, Mask, is_given
from flows.ingest.reading.known.vocabulary import folded
from flows.ingest.reading.names import Surroundings
from flows.ingest.reading.proposals import proposal
from flows.ingest.reading.refusal import NotThisFeed, Refusal, listed, quoted
from flows.ingest.reading.returns.recipes import Recipe, Recipes
from flows.ingest.reading.returns.statements import statements_of
from flows.ingest.reading.rows.combining import check_key_is_whole, combine
from flows.ingest.reading.rows.conversion import Conversion, Part
from flows.ingest.reading.rows.scaling import money_totals
from flows.ingest.reading.shapes.finding import find_table
from flows.ingest.reading.shapes.headers import meanings
from flows.ingest.reading.shapes.suggestions import value_columns
from flows.ingest.reading.shapes.table import Table, Task
from flows.ingest.reading.vendors import rearranged, vendors_grids
from flows.settings.sources import LimitSettings, SourceSettings


@dataclass(frozen=True)
class Reading:
    rows: pa.Table
    """`row_no`, `line`, `sheet`, the defect columns of the raw tables, and the feed's columns that it has."""
    ignored_columns: tuple[str, ...]
    n_skipped: int
    """Rows left out because they have no value, or belong to other firms."""
    is_partial: bool
    """The file leaves the required columns to others, as an income statement does."""
    how_read: str
    findings: tuple[tuple[str, str], ...] = ()
    """What the file is known to lack, or was assumed to mean: each check's name, and its detail."""
    has_partial_rows: bool = False


def read_file(
    file: FeedFile,
    entries: list[SourceSettings],
    limits: LimitSettings,
    surroundings: Surroundings,
    recipes: Recipes | None = None,
    content: bytes | None = None,
) -> Reading:
    """`content` may be an earlier version of the file."""
    feed = file.feed
    recipes = recipes or Recipes(None, feed, limits)

    def read(tried: list[SourceSettings]) -> Reading:
        document = opened(file.path if content is None else content, recipes.settled(tried), feed, limits)
        chosen = [recipes.for_entry(entry, document) for entry in tried] if feed.name == "statements" else []
        if any(chosen):
            recipe = next(filter(None, chosen))
            pairs = [(each or recipe, entry) for each, entry in zip(chosen, tried, strict=True)]
            return read_return(
                document, [(each, Task(feed, each.source(entry), surroundings)) for each, entry in pairs]
            )
        try:
            return _read(document, [Task(feed, entry, surroundings) for entry in tried])
        except Refusal:
            if document.json is None or not document.sheets or any(entry.sheet for entry in tried):
                raise
        # Lists that do not go together, such as years and quarters: only the likeliest is read.
        first = {name: not position for position, name in enumerate(document.sheets)}
        return _read(replace(document, sheets=first), [Task(feed, entry, surroundings) for entry in tried])

    try:
        return read(entries)
    except Refusal as refusal:
        entry = proposal(refusal, entries, feed, lambda tried: read(tried).rows)
        if entry and any(each.model_fields_set - {"file", "bank"} for each in entries):
            refusal.remedy += " The setting belongs in the entry that the file already has."
        if feed.name == "statements":
            refusal.remedy = f"{refusal.remedy} {recipes.advice(file.name, entries)}".rstrip()
        raise InputError(refusal.explain(file.name, entry)) from refusal


def opened(
    content: Path | bytes, entries: list[SourceSettings], feed: Feed, limits: LimitSettings
) -> Document:
    named = {folded(name) for entry in entries for name in entry.named_headers}
    return open_document(
        content, entries[0], limits, lambda cell: folded(cell) in named or bool(meanings(cell, feed.name))
    )


def read_return(document: Document, uses: list[tuple[Recipe, Task]]) -> Reading:
    feed, returns = uses[0][1].feed, [statements_of(document, *each) for each in uses]
    parts = [Conversion(each.table, document.guessed_encoding).part() for each in returns]
    rows = combine([part.rows for part in parts], feed, may_disagree=True)
    read_sheets = {sheet for each in returns for sheet in each.read_sheets}
    other_sheets = [sheet for sheet in document.sheets if sheet not in read_sheets]
    how_read = [f"Read as {feed.name}: {document.kind}.", *(line for part in parts for line in part.how_read)]
    how_read += [f"Sheets with no line that is read: {listed(other_sheets, 30)}."] if other_sheets else []
    # A shipped form has hundreds of lines that nobody expects to be read.
    ignored = [
        name
        for (recipe, _), part in zip(uses, parts, strict=True)
        for name in part.ignored
        if not recipe.is_shipped
    ]
    has_required = sum(
        feed.weight_of(name)
        for name in feed.required
        if name in rows.column_names and rows[name].null_count < len(rows)
    )
    return Reading(
        numbered(rows),
        (listed(ignored, 30),) if ignored else (),
        sum(part.n_skipped for part in parts),
        has_required < feed.n_required and len(rows) > 0,
        "\n".join(how_read),
        tuple(dict.fromkeys(finding for each in returns for finding in each.findings)),
        bool(partial_rows(rows, feed).any()),
    )


def _read(document: Document, tasks: list[Task]) -> Reading:
    feed = tasks[0].feed
    tables = [table for task in tasks for table in _tables(document, task)]
    _check_scale_applies(tables)
    read_sheets = {table.grid.sheet for table in tables}
    other_sheets = [
        sheet for sheet in document.sheets if sheet not in read_sheets and None not in read_sheets
    ]

    parts, how_read = [], [f"Read as {feed.name}: {document.kind}."]
    for table in tables:
        parts.append(_converted(table, document))
        how_read += [f"Sheet {table.grid.sheet}:"] if table.grid.sheet else []
        how_read += [f"  {line}" if table.grid.sheet else line for line in parts[-1].how_read]
    how_read += [f"Sheets not read: {listed(other_sheets, 30)}. `sheet` chooses one."] if other_sheets else []
    how_read += [f"Incomplete: {document.caveat}."] if document.caveat else []
    is_chosen = all(task.source.sheet for task in tasks) or not document.sheets
    if document.json is not None and not is_chosen:
        _check_lists_complete_each_other(parts, feed)
    rows = combine([part.rows for part in parts], feed, may_disagree=is_chosen)
    if (n_joined := sum(part.rows.num_rows for part in parts) - rows.num_rows) > 0:
        how_read.append(f"Joined {n_joined:,} rows to others with the same key.")

    # What one entry leaves, another may read.
    headers = {(table.grid.sheet, field.header) for table in tables for field in table.fields.values()}
    ignored = [name for table in tables for name in table.ignored if (table.grid.sheet, name) not in headers]
    is_partial = _is_partial(feed, rows, tables)
    if is_partial:
        how_read.append(f"It lacks {feed.requirement}, which other files must give for the same rows.")
    return Reading(
        numbered(rows),
        tuple(dict.fromkeys(ignored + [f"sheet {sheet}" for sheet in other_sheets if not is_chosen])),
        sum(part.n_skipped for part in parts),
        is_partial,
        "\n".join(how_read),
        (("incomplete_reply", document.caveat),) if document.caveat else (),
        bool(partial_rows(rows, feed).any()),
    )


def numbered(rows: pa.Table) -> pa.Table:
    return rows.add_column(0, "row_no", pa.array(np.arange(1, rows.num_rows + 1, dtype=np.int32)))


def _tables(document: Document, task: Task) -> list[Table]:
    """The sheets that the entry names, or else each visible one that holds the feed."""
    wanted = task.source.sheet
    if known := vendors_grids(document, task):
        return [find_table(grid, own_task) for grid, own_task in known]
    if not document.sheets:
        return [find_table(*rearranged(document.grid(None), task))]
    sheets = [
        sheet
        for sheet, is_visible in document.sheets.items()
        if (name_matches(wanted, sheet) if wanted else is_visible)
    ]
    if not sheets:
        raise Refusal(
            f"it has no {f'sheet {wanted!r}' if wanted else 'visible sheet'}; "
            f"its sheets are {listed(list(document.sheets), 30)}",
            "Name the sheet to read.",
            setting=[f"sheet = {quoted(sheet)}" for sheet in document.sheets],
        )

    grids: list[Grid] = []
    tables, failures = [], []
    try:
        for sheet in sheets:
            grids.append(document.grid(sheet))
        n_tabular = sum(len(grid) > 1 and len(grid.columns) > 1 for grid in grids)
        for sheet, grid in zip(sheets, grids, strict=True):
            try:
                tables.append(
                    find_table(*rearranged(grid, replace(task, is_one_of_several_sheets=n_tabular > 1)))
                )
            except NotThisFeed as failure:
                failure.sheet = sheet
                failures.append((len(grid), failure))
    except Refusal as refusal:
        refusal.sheet = sheet
        raise
    if not tables:
        raise max(failures, key=lambda each: each[0])[1]
    return tables


def _check_lists_complete_each_other(parts: list[Part], feed: Feed) -> None:
    """A second list of the same figures for the same bank may be an index, a forecast or another span."""
    givers = defaultdict(set)
    for part in parts:
        figures = set(part.rows.column_names) & set(feed.values) - {"published_on", "period_months"}
        for row in part.rows.group_by([feed.key[0], "sheet"]).aggregate([]).to_pylist():
            for column in figures:
                givers[row[feed.key[0]], column].add(row["sheet"])
    if any(len(lists) > 1 for lists in givers.values()):
        raise Refusal("two of its lists give the same figures", "Name the one to read under `sheet`.")


def _check_scale_applies(tables: list[Table]) -> None:
    """Someone who sets a scale on a file of prices in cents expects it to do something."""
    scale = tables[0].task.source.scale
    columns = [column for table in tables for column in table.task.feed.values if column in table.fields]
    scalable = {*money_totals(tables[0].task.feed), "value"}
    if isinstance(scale, float) and scale != 1 and columns and scalable.isdisjoint(columns):
        raise Refusal(
            "scale is set, but it multiplies only money totals, and the file has none",
            "Remove it, narrow the entry's `file`, or give the factor of each column.",
            setting=f"scale = {{ {columns[0]} = {scale:.15g} }}",
        )


def _converted(table: Table, document: Document) -> Part:
    try:
        part = Conversion(table, document.guessed_encoding).part()
        if not table.is_canonical or table.ignored:
            check_key_is_whole(part.rows, table)
    except Refusal as refusal:
        refusal.sheet = table.grid.sheet
        raise
    return part


def partial_rows(rows: pa.Table, feed: Feed) -> Mask:
    """Rows that have figures, and leave the required ones to another file."""
    n_required, has_figures = np.zeros(rows.num_rows, np.int8), np.zeros(rows.num_rows, dtype=bool)
    for column in (name for name in feed.values if name in rows.column_names):
        has_value = is_given(rows[column])
        if column in feed.required:
            n_required += feed.weight_of(column) * has_value
        has_figures |= has_value & (column not in ("volume", "published_on", "period_months"))
    return has_figures & (n_required < feed.n_required) & ~is_given(rows["defect"])


def _is_partial(feed: Feed, rows: pa.Table, tables: list[Table]) -> bool:
    unreadable = set(rows["defect_column"].drop_null().unique().to_pylist())
    filled = {
        name
        for name in feed.values
        if name in rows.column_names and (rows[name].null_count < rows.num_rows or name in unreadable)
    }
    if (
        sum(map(feed.weight_of, filled & set(feed.required))) >= feed.n_required
        or rows["defect"].null_count == 0
    ):
        return False
    unread = [name for table in tables for name in table.ignored]
    # A volume among columns that we do not know means that one of those is the price.
    if not filled or (filled == {"volume"} and unread and not tables[0].task.source.columns):
        raise Refusal(
            f"missing column: it gives no {feed.requirement}"
            + (f"; it has {listed(unread, 20)}" if unread else ""),
            "Add or rename the column, name it under `columns`, or remove the file.",
            setting=value_columns(feed.required[0], tables[0].unread_cells),
        )
    return True
