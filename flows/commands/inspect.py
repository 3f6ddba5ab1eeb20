"""`bankrisk inspect`: a file as it would be loaded. It stores nothing, and imports nothing slow."""

import csv
import os
import sys
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from flows.common.feeds import FEEDS, Feed
from flows.common.terminal import console, printable
from flows.common.workspace import Workspace
from flows.errors import InputError
from flows.ingest.collecting.discover import feed_files
from flows.ingest.reading.entries import entries_for, feed_for
from flows.ingest.reading.feed_file import FeedFile
from flows.ingest.reading.grid import Mask, cell_text, distinct, is_given, mask, texts
from flows.ingest.reading.names import KnownBanks, Surroundings
from flows.ingest.reading.reader import Reading, partial_rows, read_file
from flows.ingest.reading.returns.recipes import Recipes
from flows.settings import Settings, read_settings

_MOST_SHOWN = 10
_DEFECTS = {
    "shape": "the row does not fit the header ({text}). Quote any cell that holds the separator",
    "date": "{text!r} is not a date. Write it as YYYY-MM-DD, or set date_format",
    "number": "{text!r} is not a number. Write it like 1234.5, or list it under `missing`",
}


def print_inspection(path: Path, feed_name: str, bank: str | None, workspace: Workspace | None) -> None:
    """Canonical CSV on stdout and how it was read on stderr. Too many bad rows are an error."""
    if feed_name not in FEEDS:
        raise InputError(f"There is no feed {feed_name!r}. --feed must be one of {', '.join(FEEDS)}.")
    settings = read_settings(workspace.settings_file) if workspace else Settings()
    feed = settings.declarations.feeds[feed_name]
    banks = known_banks(workspace, settings) if workspace and feed.name != "banks" else KnownBanks()
    name = os.fsencode(path.name).decode(errors="backslashreplace")
    entries = entries_for(settings.sources, _name_in_workspace(path, name, feed, settings), feed.name)
    recipes = Recipes(workspace, feed, settings.limits)
    if feed.name == "statements":
        entries = recipes.with_mapping(entries, name)
    if bank:
        entries = [entry.model_copy(update={"bank": bank}) for entry in entries]
    reading = read_file(
        FeedFile(feed, path, name), entries, settings.limits, Surroundings(name, banks), recipes
    )

    rows = _under_own_ids(reading.rows, banks)
    is_bad, faults = _faults(rows, reading, feed, settings, banks)
    report = console(stderr=True)
    report.print(printable(f"{name}\n{reading.how_read}"))
    if is_bad.sum() > settings.feeds.max_bad_row_share * rows.num_rows:
        raise InputError(
            f"{name}, {faults[0]}. {is_bad.sum():,} of the file's {rows.num_rows:,} rows are bad, and "
            f"feeds.max_bad_row_share allows {settings.feeds.max_bad_row_share * 100:g}%."
        )
    for fault in faults:
        report.print(printable(f"Would be quarantined: {fault}."))
    good = rows.filter(~is_bad)
    latest = _last_of_each_key(good, feed)
    report.print(
        f"{rows.num_rows:,} rows: {latest.num_rows:,} shown, {is_bad.sum():,} bad, and "
        f"{good.num_rows - latest.num_rows:,} replaced by a later line with the same key. "
        "`bankrisk check` also checks the range of each value."
    )
    _write_csv(latest.select([column for column in feed.in_files if column in latest.column_names]))


def _name_in_workspace(path: Path, name: str, feed: Feed, settings: Settings) -> str:
    """Where the file is, or else where it would have to be for the entries about it to apply."""
    for folder in dict.fromkeys([path.absolute().parent.name, feed.name, *FEEDS]):
        placed = f"feeds/{folder}/{name}"
        if folder in FEEDS and any(feed_for(source, placed) == feed.name for source in settings.sources):
            return placed
    return f"feeds/{feed.name}/{name}"


def known_banks(workspace: Workspace, settings: Settings) -> KnownBanks:
    banks: dict[str, dict[str, object]] = {}
    for file in feed_files(workspace):
        if file.feed.name == "banks" or any(
            feed_for(each, file.name) == "banks" for each in settings.sources
        ):
            listing = FeedFile(FEEDS["banks"], file.path, file.name)
            entries = entries_for(settings.sources, file.name, "banks")
            rows = read_file(listing, entries, settings.limits, Surroundings(file.name, KnownBanks())).rows
            latest = {row["bank_id"]: row for row in rows.to_pylist() if row["bank_id"] and not row["defect"]}
            for bank_id, row in latest.items():
                banks.setdefault(bank_id, {}).update({name: value for name, value in row.items() if value})
    return KnownBanks(banks.values())


def _under_own_ids(rows: pa.Table, banks: KnownBanks) -> pa.Table:
    if not banks or "bank_id" not in rows.column_names:
        return rows
    names, codes = distinct(rows["bank_id"].combine_chunks().fill_null(""))
    ids = texts([banks.in_a_row(name) or name or None for name in names]).take(codes)
    return rows.set_column(rows.column_names.index("bank_id"), "bank_id", ids)


def _faults(
    rows: pa.Table, reading: Reading, feed: Feed, settings: Settings, banks: KnownBanks
) -> tuple[Mask, list[str]]:
    """The faults that point to a wrong reading. The other checks need Great Expectations, which is slow."""
    cells = {name: rows[name].combine_chunks() for name in rows.column_names}
    checks: list[tuple[Mask, str | None, str]] = [
        (~is_given(rows[column]), column, f"{column} is blank. Fill it in") for column in feed.key
    ]
    if not reading.is_partial:
        given = [
            feed.weight_of(column) * is_given(rows[column]) for column in feed.required if column in cells
        ]
        n_given = np.sum([np.zeros(rows.num_rows), *given], axis=0)
        # Income with no balance sheet beside it may find one in another file.
        may_join = partial_rows(rows, feed) & (n_given == 0) & (feed.name == "statements")
        checks.append(
            (
                (n_given < feed.n_required) & ~may_join,
                None,
                f"the row needs {feed.requirement}. Add the values",
            )
        )
    if banks and "bank_id" in cells:
        names, codes = distinct(cells["bank_id"].fill_null(""))
        is_unknown = np.array([banks.in_a_row(name) is None for name in names], dtype=bool)[codes]
        checks.append(
            (is_unknown, "bank_id", "{value!r} is not in the banks feed. Add it, or set known_banks_only")
        )
    if "rate" in cells:
        low, high, rates = (
            settings.feeds.min_rate,
            settings.feeds.max_rate,
            cells["rate"].to_numpy(zero_copy_only=False),
        )
        remedy = 'If the file is in percent, set unit = "percent" in a [[sources]] entry'
        checks.append(
            ((rates < low) | (rates > high), "rate", f"{{value:g}} is outside {low:g} to {high:g}. {remedy}")
        )

    is_bad = np.zeros(rows.num_rows, dtype=bool)
    faults: list[str] = []
    # An unreadable cell would also count as blank. The commonest fault comes first, as in a run.
    unreadable = is_given(rows["defect"])
    checks = [
        (unreadable, None, ""),
        *((fails & ~unreadable, column, cause) for fails, column, cause in checks),
    ]
    for fails, column, cause in sorted(checks, key=lambda check: -check[0].sum()):
        for index in np.flatnonzero(fails & ~is_bad)[: max(_MOST_SHOWN - len(faults), 0)].tolist():
            (row,) = rows.slice(index, 1).to_pylist()
            places = {"sheet": row["sheet"], "line": row["line"], "column": column or row["defect_column"]}
            words = (cause or _DEFECTS[row["defect"]]).format(
                text=(row["defect_text"] or "")[:80], value=row.get(column)
            )
            faults.append(
                ", ".join(f"{kind} {place}" for kind, place in places.items() if place) + f": {words}"
            )
        is_bad |= fails
    return is_bad, faults


def _last_of_each_key(rows: pa.Table, feed: Feed) -> pa.Table:
    key = [column for column in feed.row_key if column in rows.column_names]
    rows = rows.take(pc.sort_indices(rows, [(column, "ascending") for column in [*key, "row_no"]]))
    is_last = np.zeros(rows.num_rows, dtype=bool)
    is_last[-1:] = True
    for column in key if rows.num_rows else ():
        cells = rows[column].combine_chunks().cast(pa.string()).fill_null("")
        is_last[:-1] |= mask(pc.not_equal(cells[:-1], cells[1:]))
    return rows.filter(is_last)


def _write_csv(rows: pa.Table) -> None:
    def shown(value: object) -> str:
        if isinstance(value, float):
            return repr(value + 0.0).removesuffix(".0")
        return printable(cell_text(value)).plain if is_terminal else cell_text(value)

    is_terminal = sys.stdout.isatty()
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(rows.column_names)
    for batch in rows.to_batches(50_000):
        writer.writerows(zip(*(map(shown, column.to_pylist()) for column in batch.columns), strict=True))
