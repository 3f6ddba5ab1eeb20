"""From a table of text to typed rows, with a note of each decision."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from flows.common.feeds import BALANCE_SHEET_TOTALS
from flows.ingest.reading.formats.decoding import check_decoding
from flows.ingest.reading.grid import Mask, distinct, mask, texts
from flows.ingest.reading.known.vocabulary import folded
from flows.ingest.reading.refusal import Refusal, listed
from flows.ingest.reading.rows.keys import check_spelt_alike, complete_key
from flows.ingest.reading.rows.publication import dated_by_publication
from flows.ingest.reading.rows.qualifiers import qualified
from flows.ingest.reading.rows.scaling import in_our_units
from flows.ingest.reading.rows.unusable import with_defects, without_skipped
from flows.ingest.reading.shapes.headers import PROPORTIONS
from flows.ingest.reading.shapes.table import Field, Table
from flows.ingest.reading.values.closing_days import closing_days
from flows.ingest.reading.values.dates import DateColumn, calendar_of, stated_order
from flows.ingest.reading.values.decimal_mark import clear_winner, could_be_a_programs_output, decimal_mark
from flows.ingest.reading.values.numbers import NIL, Floats, NumberColumn, missing_marks, ratio_as_number
from flows.ingest.reading.values.text import read_text

_SAMPLE_ROWS = 2000
DEDUCTIONS = ("interest_expense", "non_interest_expense", "loan_loss_allowance")
# What a price file holds on the days without one.
_NO_ACTION = {"split_ratio": (0, 1), "dividend": (0,)}


@dataclass(frozen=True)
class Part:
    """What one table gives."""

    rows: pa.Table
    ignored: list[str]
    n_skipped: int
    how_read: list[str]


class Conversion:
    def __init__(self, table: Table, guessed_encoding: str | None) -> None:
        self._table, self._guessed_encoding = table, guessed_encoding
        self._feed, self._source, self._layout = table.task.feed, table.task.source, table.task.layout
        self._missing = missing_marks(self._source.missing)
        rules = calendar_of(self._source, table.year_end_month)
        self._dates = {
            column: DateColumn(field.cells, table.lines, rules)
            for column, field in table.fields.items()
            if self._feed.type_of(column) == "DATE"
        }
        self._columns: dict[str, pa.Array] = {}
        self._unreadable: dict[str, Mask] = {}
        self._how: dict[str, list[str]] = {}
        self._labelled_months: pa.Array | None = None

    def part(self) -> Part:
        table = self._table
        readers = {"DATE": self._read_dates, "DOUBLE": self._read_numbers, "VARCHAR": self._read_texts}
        for column, field in table.fields.items():
            origin = field.header if field.header.startswith("the ") else repr(field.header)
            self._how[column] = [f"from {origin}"] if field.header else []
            with _blaming(column if field.header.startswith("the ") else field.header):
                self._columns[column] = readers[self._feed.type_of(column)](column)
        self._complete_keys()
        self._date_by_the_close()
        self._add_period_months()
        self._count_investment_accounts()
        for step in (qualified, dated_by_publication):
            columns, how = step(table, self._columns)
            self._columns |= columns
            for column, words in how.items():
                self._how[column] = [*self._how.get(column, []), words]

        lineage = {
            "line": pa.array(table.lines, pa.int32()),
            "sheet": texts(table.sheets)
            if table.sheets
            else pa.repeat(pa.scalar(table.grid.sheet or None, pa.string()), len(table.lines)),
        }
        rows = pa.table(lineage | with_defects(table, self._columns, self._unreadable))
        rows, skipped = without_skipped(table, rows)
        self._how |= table.origins
        how_read = [
            f"Shape: {table.shape}.",
            *([f"Layout: {self._layout.name}. {self._layout.note or ''}".strip()] if self._layout else []),
            *(
                f"{column}: {', '.join(self._how[column])}."
                for column in self._feed.columns
                if self._how.get(column)
            ),
            *table.notes,
            *(
                [f"Left out {table.n_filtered:,} rows by {listed(list(self._source.where))}."]
                if table.n_filtered
                else []
            ),
            *skipped,
            *([f"Not read: {listed(table.ignored, 60)}."] if table.ignored else []),
        ]
        return Part(rows, table.ignored, table.n_filtered + len(table.lines) - rows.num_rows, how_read)

    def _read_texts(self, column: str) -> pa.Array:
        cells, codes = distinct(self._table.fields[column].cells)
        # In a column that qualifies prices, GBp must not become GBP.
        kind = "unit" if column == "currency" and column in self._feed.qualifiers else column
        values = [read_text(cell, kind, self._missing) for cell in cells]

        def line_of(code: int) -> int:
            return int(self._table.lines[(codes == code).argmax()])

        if self._guessed_encoding and column == "reported_name":
            # A doubt about a name is no reason to refuse the figures.
            if not all(name.isascii() for name in values if name):
                values = [name if name and name.isascii() else None for name in values]
                self._how[column].append("but for those whose code page is uncertain (see encoding)")
        elif self._guessed_encoding:
            check_decoding(values, self._guessed_encoding, line_of)
        if column in self._feed.key and self._feed.name != "banks":
            check_spelt_alike(self._table, column, values, line_of)
        return self._table.fields[column].cells if values == cells else texts(values).take(codes)

    def _read_dates(self, column: str) -> pa.Array:
        def hint() -> str | None:
            settled = {
                orders[0] for each in self._dates.values() if len(orders := each.possible_orders()) == 1
            }
            if len(settled) == 1:
                return settled.pop()
            is_usual = bool(self._layout and self._layout.dates_months_on_the_first)
            monthly = self._dates[column].order_of_monthly_series(is_usual=is_usual)
            return monthly or (self._layout.date_order if self._layout else None)

        dates = self._dates[column].read(stated_order(self._source.date_format), hint, self._missing)
        self._unreadable[column] = dates.is_unreadable
        self._how[column] += [f"as {dates.form}"] if dates.form else []
        if column == "period_end":
            self._labelled_months = dates.months
        return dates.values

    def _read_numbers(self, column: str) -> pa.Array:
        field = self._table.fields[column]
        self._unreadable[column] = np.zeros(len(field.cells), dtype=bool)
        values = self._sum(column, field) if field.terms else self._numbers(column, field)
        if self._layout and column in self._layout.zero_is_missing and not field.terms:
            values = np.where(values == 0, np.nan, values)
        if self._feed.name == "prices" and column in _NO_ACTION:
            values = np.where(np.isin(values, _NO_ACTION[column]), np.nan, values)
        if (
            column in DEDUCTIONS
            and not self._table.is_canonical
            and (values < 0).any()
            and not (values > 0).any()
        ):
            values = np.abs(values)
            self._how[column].append("without the minus sign that it is printed with")
        return pa.array(values, mask=np.isnan(values) | self._unreadable[column])

    def _sum(self, column: str, field: Field) -> Floats:
        """A dash is how statements print nil. A blank term is unknown, and so is its sum."""
        terms = np.array([sign * self._numbers(column, term) for sign, term in field.terms])
        is_nil = np.array([mask(pc.match_substring_regex(term.cells, NIL)) for _, term in field.terms])
        is_unknown = is_nil.all(axis=0)
        if self._layout and column in self._layout.zero_is_missing:
            is_unknown |= (terms == 0).any(axis=0) & (terms != 0).any(axis=0)
        return np.where(is_unknown, np.nan, np.where(is_nil, 0, terms).sum(axis=0))

    def _numbers(self, column: str, field: Field) -> Floats:
        table, cells = self._table, field.cells
        if column == "split_ratio" and self._layout and self._layout.writes_splits_as_ratios:
            cells = texts(map(ratio_as_number, cells.to_pylist()))
        parsed = NumberColumn(cells, self._missing)
        presumed = self._layout.decimal if self._layout else None
        # Our own format has a decimal point, so 1.234 in a file of that format needs no setting.
        is_ours = (
            table.is_canonical and table.grid.separator == "," and folded(field.header) == folded(column)
        )
        if is_ours and not parsed.votes.total() and parsed.doubtful_row is not None:
            presumed = "." if could_be_a_programs_output(cells) else presumed
        mark = self._source.decimal or decimal_mark(
            parsed, cells, table.lines, lambda: self._sheet_votes, presumed
        )
        numbers = parsed.read(mark)
        values, scaling = in_our_units(table, column, field, numbers)
        is_unreadable = numbers.is_unreadable | np.isinf(values)
        if column not in PROPORTIONS:
            is_unreadable |= numbers.is_proportion
        self._unreadable[column] |= is_unreadable
        notes = ["with a decimal comma" if mark == "," else None, scaling]
        self._how[column] += [note for note in notes if note and note not in self._how[column]]
        return values

    @cached_property
    def _sheet_votes(self) -> Counter[str]:
        """What the sheet's columns of numbers show of its decimal mark, whether they are read or not."""
        votes: Counter[str] = Counter()
        key_cells = {
            cell
            for column, field in self._table.fields.items()
            if self._feed.type_of(column) != "DOUBLE"
            for cell in field.cells.slice(0, _SAMPLE_ROWS).to_pylist()
        }
        for cells in self._table.grid.columns[:200]:
            sample = cells.slice(0, _SAMPLE_ROWS).to_pylist()
            # Note 7.1 in a statement is a reference, not a number.
            if not any(folded(cell) in ("note", "notes", "version") for cell in sample[:20]):
                column = NumberColumn(texts([cell for cell in sample if cell not in key_cells]))
                if mark := clear_winner(column.votes):
                    votes[mark] += column.votes[mark]
        return votes

    def _complete_keys(self) -> None:
        for column in self._feed.key if self._feed.date_column else ():
            if self._feed.type_of(column) == "VARCHAR":
                self._columns[column], origin = complete_key(self._table, column, self._columns.get(column))
                if origin:
                    self._how[column] = [origin]

    def _date_by_the_close(self) -> None:
        if self._feed.name != "statements":
            return
        written = self._columns["period_end"]
        if not pc.any(pc.equal(pc.day(pc.unique(written)), 1)).as_py():
            return
        closing = pa.array(closing_days(written.to_numpy(zero_copy_only=False)), from_pandas=True)
        as_written, as_closed = (
            pc.binary_join_element_wise(self._columns["bank_id"], days.cast(pa.string()), " ")
            for days in (written, closing)
        )
        # Beside the close of the day before, it is an opening balance under new rules, and no correction.
        self._columns["period_end"] = pc.if_else(pc.is_in(as_closed, as_written), written, closing)
        self._how["period_end"].append(
            "with the first of a month as written"
            if self._columns["period_end"].equals(written)
            else "with the first of a month taken as the close of the day before"
        )

    def _add_period_months(self) -> None:
        if self._feed.name != "statements" or "period_months" in self._columns:
            return
        source, n_rows = self._source, len(self._table.lines)
        has_income = not self._columns.keys().isdisjoint(self._feed.items("income"))
        if source.year_to_date:
            month = pc.month(self._columns["period_end"]).to_numpy(zero_copy_only=False)
            months = pa.array((month - (source.year_end_month or 12) - 1) % 12 + 1.0, from_pandas=True)
            how = "from the start of the year" + (
                "" if source.year_end_month or self._layout else ", taken to be January (see year_end_month)"
            )
        elif source.period_months:
            months, how = (
                pa.repeat(float(source.period_months), n_rows),
                f"{source.period_months}, {self._table.task.origin('period_months')}",
            )
        elif has_income and self._labelled_months is not None:
            months, how = self._labelled_months, "from the names of the periods"
        elif has_income and self._table.period_months:
            months, how = pa.repeat(float(self._table.period_months), n_rows), "from the title"
        else:
            return
        self._columns["period_months"], self._how["period_months"] = months, [how]

    def _count_investment_accounts(self) -> None:
        """Where they are what the balance sheet lacks to balance, the liabilities were given without them."""
        names = (*BALANCE_SHEET_TOTALS, "investment_accounts")
        if not self._columns.keys() >= set(names):
            return
        assets, liabilities, equity, accounts = (
            self._columns[name].to_numpy(zero_copy_only=False) for name in names
        )
        is_apart = np.abs(assets - liabilities - equity - accounts) < 0.1 * accounts
        if is_apart.any():
            whole = np.where(is_apart, liabilities + accounts, liabilities)
            self._columns["total_liabilities"] = pa.array(whole, from_pandas=True)
            self._how["total_liabilities"].append("plus the investment accounts, where it leaves them out")


@contextmanager
def _blaming(column: str) -> Iterator[None]:
    try:
        yield
    except Refusal as refusal:
        refusal.column = refusal.column or column
        raise
