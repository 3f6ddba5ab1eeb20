"""Rows that share a key within one file: joining those of different sheets, and noticing a hidden key."""

import re
from collections import Counter

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from flows.common.feeds import FEEDS, Feed
from flows.ingest.reading.grid import Indexes, Mask, is_given, mask
from flows.ingest.reading.known.vocabulary import plain
from flows.ingest.reading.refusal import Refusal, listed, quoted
from flows.ingest.reading.shapes.table import Table

# A few repeated keys are corrections, and the last line wins. So many mean that the key is not what it seems.
MOST_DISAGREEING = 0.2
_SAMPLE_ROWS = 100_000
# Headers of columns that tell a share from a bond, one tenor from another, or a quarter from a year.
_KINDS = {
    "series",
    "type",
    "class",
    "segment",
    "board",
    "instrument",
    "tenor",
    "maturity",
    "basis",
    "frequency",
}
_MAY_BE_BLANK = {column for feed in FEEDS.values() for column in feed.version}


def _codes(column: pa.ChunkedArray) -> Indexes:
    """A number for each value, and -1 for a blank."""
    return np.asarray(pc.dictionary_encode(column.combine_chunks()).indices.fill_null(-1), np.int64)


def _groups(rows: pa.Table, key: tuple[str, ...]) -> Indexes:
    """A number for each key. A row whose key is incomplete has one to itself."""
    codes = [_codes(rows[column]) for column in key]
    groups = np.zeros(rows.num_rows, np.int64)
    for each in codes:
        groups = np.unique(groups * (each.max(initial=0) + 2) + each + 1, return_inverse=True)[1]
    is_incomplete = np.any(
        [each < 0 for each, column in zip(codes, key, strict=True) if column not in _MAY_BE_BLANK], 0
    )
    return np.where(is_incomplete, rows.num_rows + np.arange(rows.num_rows), groups)


def _last_of(groups: Indexes, among: Mask) -> Indexes:
    """For each row, the last row of its group that is among those marked, or -1."""
    last = np.full(groups.max(initial=0) + 1, -1)
    np.maximum.at(last, groups[among], np.flatnonzero(among))
    return last[groups]


def _from(column: pa.ChunkedArray, rows: Indexes) -> pa.Array:
    return column.combine_chunks().take(pa.array(rows, mask=rows < 0))


def _latest_values(rows: pa.Table, groups: Indexes, feed: Feed) -> tuple[dict[str, Indexes], Mask]:
    """The row that gives each column its value, and the rows that give another."""
    givers, disagrees = {}, np.zeros(rows.num_rows, dtype=bool)
    for column in (name for name in feed.values if name in rows.column_names):
        cells = rows[column]
        givers[column] = _last_of(groups, is_given(cells))
        disagrees |= mask(pc.not_equal(cells.combine_chunks(), _from(cells, givers[column])).fill_null(False))
    return givers, disagrees


def _key(rows: pa.Table, feed: Feed) -> tuple[str, ...]:
    return tuple(column for column in feed.row_key if column in rows.column_names)


def _key_text(rows: pa.Table, feed: Feed, row: int) -> str:
    return " ".join(str(rows[column][row].as_py()) for column in feed.key)


def check_key_is_whole(rows: pa.Table, table: Table) -> None:
    """Several banks, tenors or times of day under one key would otherwise be read as corrections."""
    rows, feed, unread = rows.slice(0, _SAMPLE_ROWS), table.task.feed, table.ignored
    groups = _groups(rows, _key(rows, feed))
    _, disagrees = _latest_values(rows, groups, feed)
    last = _last_of(groups, np.ones(rows.num_rows, dtype=bool))
    for header in (
        name
        for name in table.unread_cells
        if disagrees.any() and _KINDS & set(re.findall("[a-z]+", plain(name)))
    ):
        kinds = table.unread_cells[header].take(table.lines.searchsorted(rows["line"].to_numpy()))
        if (differs := disagrees & mask(pc.not_equal(kinds, kinds.take(last)))).any():
            row = int(differs.argmax())
            usual = [kind for kind, _ in Counter(kinds.to_pylist()).most_common(4) if kind]
            raise Refusal(
                f"{_key_text(rows, feed, row)} comes again with other values, for "
                f"{kinds[row].as_py()!r} and {kinds[int(last[row])].as_py()!r}",
                "Name the rows to read with `where`.",
                line=rows["line"][row].as_py(),
                column=header,
                setting=f"where = {{ {quoted(header)} = {quoted(usual[0])} }}"
                f"  # of {listed(list(map(quoted, usual)))}",
            )
    if disagrees.sum() > max(1, MOST_DISAGREEING * rows.num_rows):
        row = int(disagrees.argmax())
        others = f" Perhaps one of {listed(unread, 8)} tells them apart." if unread else ""
        raise Refusal(
            f"{_key_text(rows, feed, row)} comes again with other values, "
            f"as do {disagrees.sum() - 1:,} more rows",
            f"Keep one row for each {' and '.join(feed.key)}, or name the right key under `columns`.{others}",
            line=rows["line"][row].as_py(),
        )


def _apart_where_they_differ(groups: Indexes, codes: Indexes) -> Indexes:
    differs = (codes >= 0) & (codes != codes[_last_of(groups, codes >= 0)])
    within = np.where(_last_of(groups, differs) >= 0, codes + 1, 0)
    return np.unique(groups * (codes.max(initial=0) + 2) + within, return_inverse=True)[1]


def _income_givers(rows: pa.Table, groups: Indexes, feed: Feed) -> tuple[dict[str, Indexes], Mask]:
    """Income goes with its own span. It also gives the rows whose income has another than the last."""
    items = [name for name in feed.items("income") if name in rows.column_names]
    if not items or "period_months" not in rows.column_names:
        return {}, np.zeros(rows.num_rows, dtype=bool)
    has = {name: is_given(rows[name]) for name in items}
    has_income = np.any(list(has.values()), axis=0)
    last = _last_of(groups, has_income)
    spans = rows["period_months"].fill_null(0).to_numpy()
    has_other_span = has_income & (spans != spans[last])
    givers = {name: _last_of(groups, has[name] & ~has_other_span) for name in items}
    return givers | {"period_months": last}, has_other_span


def combine(parts: list[pa.Table], feed: Feed, *, may_disagree: bool) -> pa.Table:
    """One row for each key that several tables give. Rows that disagree all stay, so that it is reported."""
    if len(parts) == 1:
        return parts[0]
    rows = pa.concat_tables(parts, promote_options="default")
    part = np.repeat(np.arange(len(parts)), [each.num_rows for each in parts])
    groups = _groups(rows, feed.key)
    # Two versions, classes or currencies stay apart. A sheet that names none joins one that names one.
    for column in (name for name in (*feed.version, "currency") if name in rows.column_names):
        groups = _apart_where_they_differ(groups, _codes(rows[column]))
    last = _last_of(groups, np.ones(rows.num_rows, dtype=bool))
    is_shared = _last_of(groups, part != part[last]) >= 0
    givers, disagrees = _latest_values(rows, groups, feed)

    clashes = np.flatnonzero(disagrees & (part != part[last]))
    if len(clashes) and not may_disagree:
        first, second = (rows["sheet"][int(row)].as_py() for row in (clashes[0], last[clashes[0]]))
        raise Refusal(
            f"the sheets {first!r} and {second!r} give different values "
            f"for {_key_text(rows, feed, int(clashes[0]))}",
            "Name the sheets to read, with one entry for each.",
            setting=f"sheet = {quoted(first)}",
        )

    own = np.arange(rows.num_rows)
    columns = dict(zip(rows.column_names, rows.columns, strict=True))
    qualifiers = {
        column: _last_of(groups, is_given(rows[column]))
        for column in feed.qualifiers
        if column in rows.column_names
    }
    income, has_other_span = _income_givers(rows, groups, feed)
    disagrees |= has_other_span
    for column, giver in (givers | qualifiers | income).items():
        takes = is_shared & ~has_other_span if column in income else is_shared
        given = _from(rows[column], np.where(takes, giver, own))
        columns[column] = (
            given if column in income and column == "period_months" else pc.coalesce(rows[column], given)
        )
    # A joined row is placed where its fault is, or else where its first required value is.
    is_disputed = _last_of(groups, disagrees) >= 0
    main = next((givers[column] for column in feed.required if column in givers), last)
    faulty = _last_of(groups, is_given(rows["defect"]))
    place = np.where(faulty >= 0, faulty, np.where(main >= 0, main, last))
    keep = ~is_shared | is_disputed | (own == place)
    return pa.table(columns).filter(keep)
