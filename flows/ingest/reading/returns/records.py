"""Whose figures a table holds, and of which date: each statement that a return gives is a record."""

import re
from dataclasses import dataclass, replace
from datetime import date
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from flows.ingest.reading.grid import Indexes, as_shown, distinct, texts
from flows.ingest.reading.refusal import Refusal
from flows.ingest.reading.returns.columns import title_of
from flows.ingest.reading.returns.figure_columns import Figures
from flows.ingest.reading.returns.line_names import without_footnote
from flows.ingest.reading.returns.lines import ReturnTable
from flows.ingest.reading.returns.stated import Place
from flows.ingest.reading.returns.words import is_a_banks_name
from flows.ingest.reading.shapes.body import date_from_parts
from flows.ingest.reading.shapes.periods import closing_month, span_in
from flows.ingest.reading.shapes.selection import date_of_every_row, dates_in_name
from flows.ingest.reading.shapes.table import Task
from flows.ingest.reading.values.closing_days import closing_days
from flows.ingest.reading.values.currencies import currencies_in, currency_named
from flows.ingest.reading.values.date_spellings import SPLIT_YEAR, YEAR, Calendar, spelling
from flows.ingest.reading.values.dates import DateColumn, calendar_of, stated_order
from flows.ingest.reading.values.numbers import Floats
from flows.ingest.reading.values.scopes import scope_in
from flows.ingest.reading.values.text import read_text
from flows.settings.sources import DATE_PARTS

# A month is tried last, since each of the others holds one.
NAME_PATTERNS = ("%Y-%m-%d", "%Y_%m_%d", "%Y%m%d", "%d.%m.%Y", "%Y-%m", "%Y_%m", "%Y%m")
# As `columns.bank_id`, it says that each bank has a sheet.
SHEET_NAME = "sheet name"
_LONGEST_SHEET_NAME = 30
_NAME_AND_CODE = re.compile(r"(?P<name>.*\S) *\((?P<code>\d+)\)")


class Key(NamedTuple):
    bank: str
    """Blank where the row has none, and then `name` tells the rows apart."""
    period: date | str
    """Text that is no date stays as it is written."""
    published_on: str = ""
    scope: str = ""
    currency: str = ""
    name: str = ""


@dataclass(frozen=True)
class Record:
    key: Key
    name: str
    table: ReturnTable
    row: int
    """Where it first appears."""


@dataclass(frozen=True)
class Days:
    values: list[date | str]
    months: Floats


class Records:
    """Those of one file. `notes` say where each fact came from."""

    def __init__(self, task: Task) -> None:
        self._task, self._source = task, task.source
        self.found: list[Record] = []
        self.notes: dict[str, dict[str, None]] = {}
        self.assumptions: dict[str, None] = {}
        self._numbers: dict[Key, int] = {}
        self._of_table: dict[tuple[ReturnTable, Figures], tuple[Indexes, Floats]] = {}

    def of(self, table: ReturnTable, figures: Figures) -> tuple[Indexes, Floats]:
        """For each of a table's rows: the number of its record, and the months that its income covers."""
        figures = replace(figures, terms=()) if table.columns.across else figures
        if (table, figures) not in self._of_table:
            try:
                self._of_table[table, figures] = self._read(table, figures)
            except Refusal as refusal:
                refusal.sheet = table.block.sheet
                raise
        return self._of_table[table, figures]

    def note(self, column: str, words: str) -> None:
        self.notes.setdefault(column, {})[words] = None

    def _read(self, table: ReturnTable, figures: Figures) -> tuple[Indexes, Floats]:
        ids, names = self._banks(table, figures)
        days = self.days(table, figures)
        published = self._column(table, "published_on") or [""] * len(ids)
        scopes = self._column(table, "scope") or [self._scope(table, figures)] * len(ids)
        currencies = self._column(table, "currency") or [self._currency(table, figures)] * len(ids)
        numbers = np.empty(len(ids), np.int64)
        for at, (name, *facts) in enumerate(
            zip(names, ids, days.values, published, scopes, currencies, strict=True)
        ):
            key = Key(*facts, "" if facts[0] else name)  # type: ignore[call-arg]
            # A note to the group's statements seldom says that it is the group's.
            same = key._replace(scope="") if key.scope == "group" else key
            numbers[at] = self._numbers.setdefault(same, len(self.found))
            if numbers[at] == len(self.found):
                self.found.append(Record(key, name, table, int(table.rows[at])))
        if spans := self._column(table, "period_months"):
            return numbers, np.array([float(span) if span.isdecimal() else np.nan for span in spans])
        stated = (
            figures.months
            or span_in(" ".join(table.block.captions))
            or self._stated_span(table, figures, days)
        )
        return numbers, np.full(len(ids), float(stated)) if stated else days.months

    def _stated_span(self, table: ReturnTable, figures: Figures, days: Days) -> int | None:
        """From the first day of the period, where a cover gives that."""
        is_stated = not figures.period and not table.columns.keys.keys() & {"period_end", "year"}
        start = table.stated.labelled("period_start") if is_stated else None
        first = spelling(start[0], calendar_of(self._source)) if start else None
        if not first or not days.values or not isinstance(end := days.values[0], date):
            return None
        self.note("period_months", "from the first and last days of the period")
        return round((end - next(iter(first.by_order.values()))).days / 30.4)

    def _scope(self, table: ReturnTable, figures: Figures) -> str:
        titles = {scope_in(text) for text in (*table.block.captions, table.block.sheet or "")} - {None}
        scope = figures.scope or (titles.pop() if len(titles) == 1 else None)
        if scope:
            self.note("scope", "from the headers" if figures.scope else "from its title or sheet")
        return scope or ""

    def _cells(self, table: ReturnTable, key: str) -> pa.Array:
        """A printed table gives a year or a bank only on the first of its rows."""
        cells = table.block.column(table.columns.keys[key], table.block.rows)
        is_blank = pc.equal(cells, "")
        is_repeated = key in ("period_end", *DATE_PARTS) or not table.columns.across
        if is_repeated and len(cells) and cells[0].as_py() and 2 * pc.sum(is_blank).as_py() >= len(cells):
            cells = pc.fill_null_forward(pc.if_else(is_blank, None, cells))
        return cells.take(np.searchsorted(table.block.rows, table.rows))

    def _column(self, table: ReturnTable, key: str) -> list[str]:
        if key not in table.columns.keys:
            return []
        self.note(key, f"from {title_of(table.block, table.columns.keys[key])!r}")
        cells, codes = distinct(self._cells(table, key))
        values = [without_footnote(" ".join((read_text(cell, key) or "").split())) for cell in cells]
        return [values[code] for code in codes.tolist()]

    def _banks(self, table: ReturnTable, figures: Figures) -> tuple[list[str], list[str]]:
        """Each row's id and name. A return that has only names has them as ids."""
        ids, names = (self._column(table, key) for key in ("bank_id", "reported_name"))
        if figures.bank:
            self.note("bank_id", "from the headers")
            ids = names = [" ".join(figures.bank.split())] * len(table.rows)
        elif not ids and not names:
            ids, names = ([each] * len(table.rows) for each in self._stated_bank(table))
        elif not ids:
            self.note("bank_id", "its name, as no column has an id")
        if self._source.bank and len(set(ids or names)) > 1:
            raise Refusal(
                f"`bank` is set to {self._source.bank}, but the file names several", "Remove `bank`."
            )
        ids, names = ids or names, names or [""] * len(ids)
        if self._source.bank:
            return [self._source.bank] * len(ids), names
        surroundings = self._task.surroundings
        if surroundings.has_banks():
            known = {
                pair: surroundings.bank_named(pair[0])
                or (pair[0] and pair[1] and surroundings.bank_named(pair[1]))
                for pair in set(zip(ids, names, strict=True))
            }
            ids = [known[pair] or pair[0] for pair in zip(ids, names, strict=True)]
        return ids, names

    def _stated_bank(self, table: ReturnTable) -> tuple[str, str]:
        name = table.stated.labelled("reported_name")
        try:
            code = table.stated.labelled("bank_id")
        except Refusal:
            # A bank with several classes of shares has several symbols, and one name.
            if not name:
                raise
            code = None
        if name and not code and (both := _NAME_AND_CODE.fullmatch(name[0])):
            code, name = (both["code"], name[1]), (both["name"], name[1])
        called = " ".join(as_shown(name[0]).split()) if name else ""
        surroundings, sheet = self._task.surroundings, table.block.sheet
        is_in_sheet_name = self._source.columns.get("bank_id") == SHEET_NAME
        if self._source.bank:
            found: tuple[str, str] | None = self._source.bank, "the settings"
        elif (code or name) and not is_in_sheet_name:
            found = code or (called, name[1] if name else "")
        elif sheet and (is_in_sheet_name or surroundings.bank_named(sheet) or is_a_banks_name(sheet)):
            # Excel cuts a sheet's name short, and its first cell may have the whole of it.
            title = table.block.cells.row(0)[0]
            called = title if len(sheet) >= _LONGEST_SHEET_NAME and title.startswith(sheet) else sheet
            found = called, "the sheet's name"
        else:
            found = (bank, "the file's name") if (bank := surroundings.bank_in_file_name()) else None
        if not found:
            raise Refusal(
                "nothing says which bank the figures are of",
                "Name its column or its cell under `columns`, as bank_id, or name the bank.",
                setting='bank = "YOUR_BANK"  # put yours here',
            )
        self.note("bank_id", f"from {found[1]}")
        return read_text(found[0], "bank_id") or "", called

    def days(self, table: ReturnTable, figures: Figures) -> Days:
        keys, n_rows = table.columns.keys, len(table.rows)
        if figures.period:
            # The other columns' dates show whether the day or the month comes first.
            periods = [figures.period, *(each.period for each in table.columns.figures if each.period)]
            self.note("period_end", "from the headers")
            days = self._parsed(table, texts(periods), np.full(len(periods), table.block.header_rows[-1]))
        elif "period_end" in keys or "year" in keys:
            parts = ["period_end"] if "period_end" in keys else [part for part in DATE_PARTS if part in keys]
            self.note(
                "period_end",
                "from " + " and ".join(repr(title_of(table.block, keys[part])) for part in parts),
            )
            cells = {part: self._cells(table, part) for part in parts}
            return self._parsed(
                table, date_from_parts(cells, title_of(table.block, keys[parts[0]])), table.rows
            )
        else:
            text, origin = self._stated_day(table)
            self.note("period_end", f"from {origin}")
            days = self._parsed(table, texts([text]), table.block.rows[:1])
        return Days(days.values[:1] * n_rows, np.repeat(days.months[:1], n_rows))

    def _stated_day(self, table: ReturnTable) -> tuple[str, str]:
        sheet, source = table.block.sheet or "", self._source
        in_sheet = (
            dates_in_name(sheet, source.date_in_name, within_digits=True) if source.date_in_name else set()
        )
        if len(in_sheet) == 1:
            return in_sheet.pop().isoformat(), "the sheet's name"
        if as_set := date_of_every_row(self._task):
            return as_set[0].isoformat(), as_set[1]
        if stated := table.stated.date([each.period for each in table.columns.figures]):
            return stated
        for name, origin in (
            (sheet, "the sheet's name"),
            (self._task.surroundings.file_stem(), "the file's name"),
        ):
            if spelling(name, calendar_of(source)) and not re.fullmatch(r"\d{5}|\d{7}|\d{9,}", name):
                return name, origin
            if (
                len(days := next(filter(None, (dates_in_name(name, each) for each in NAME_PATTERNS)), set()))
                == 1
            ):
                return days.pop().isoformat(), origin
        raise Refusal(
            "nothing says which date the figures are of",
            "Name its column or its cell under `columns`, as period_end, or set date_in_name or date.",
        )

    def _parsed(self, table: ReturnTable, cells: pa.Array, rows: Indexes) -> Days:
        written, codes = distinct(cells)
        forms = {found.form for cell in written if (found := spelling(cell, Calendar()))}
        month = self._source.year_end_month
        if forms & {YEAR, SPLIT_YEAR}:
            stated = None if month else table.stated.find("year end", _closing_months, "Set year_end_month.")
            month = stated[0] if stated else month
            self.note("period_end", f"as years that end with month {month or 12}")
            if not month:
                self.assumptions[
                    "nothing says when its years end, so December is assumed. Set year_end_month"
                ] = None
        column = DateColumn(cells, table.block.cells.grid.lines[rows], calendar_of(self._source, month))
        dates = column.read(
            stated_order(self._source.date_format), lambda: _month_end_order(written), frozenset()
        )
        days = pa.array(closing_days(dates.values.to_numpy(zero_copy_only=False)), from_pandas=True)
        if not days.equals(dates.values):
            self.note("period_end", "with the first of a month as the close of the day before")
        values = [day or written[code] for day, code in zip(days.to_pylist(), codes.tolist(), strict=True)]
        months = (
            np.full(len(values), np.nan)
            if dates.months is None
            else dates.months.to_numpy(zero_copy_only=False)
        )
        return Days(values, months)

    def _currency(self, table: ReturnTable, figures: Figures) -> str:
        if self._source.currency:
            return ""
        headers = [table.block.headers[at] for at in table.columns.across or figures.positions]
        own = {
            code for header in headers for name in header.names if " " in name for code in currencies_in(name)
        }
        if len(own) == 1:
            found: tuple[str, str] | None = own.pop(), "the headers"
        elif (labelled := table.stated.labelled("currency")) and (code := currency_named(labelled[0])):
            found = code, labelled[1]
        else:
            found = table.stated.find(
                "currency",
                lambda place: [code for text in place.texts for code in currencies_in(text)],
                "Set currency.",
            )
        if found:
            self.note("currency", f"{found[0]}, from {found[1]}")
        return found[0] if found else ""


def _closing_months(place: Place) -> list[int]:
    return [month] if (month := closing_month(" ".join(place.texts), 0)) else []


def _month_end_order(cells: list[str]) -> str | None:
    """A return is dated at the start or the end of a month, so 01/07/2024 is in July and not on 7 January."""
    spellings = [found.by_order for cell in cells if (found := spelling(cell, Calendar()))]
    orders = [
        order
        for order in ("day_first", "month_first")
        if all(order not in days or days[order].day == 1 or days[order].day >= 28 for days in spellings)
    ]
    return orders[0] if len(orders) == 1 else None
