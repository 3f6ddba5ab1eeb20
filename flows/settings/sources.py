"""Settings for reading files that are not in the canonical form."""

import codecs
import datetime as dt
import re
from collections.abc import Mapping
from typing import Annotated, Literal, Self
from zoneinfo import ZoneInfo

from pydantic import Field, field_validator, model_validator

from flows.common.feeds import FEEDS, Feed
from flows.settings.section import Section, one_of

SOURCES_EXAMPLE = """\
# How to read files that need it: one [[sources]] entry for each file pattern, or for each sheet.
# `bankrisk inspect` shows how a file is read, and names any setting that it lacks.

# [[sources]]
# file = "statements/HBL_*.xlsx"
# sheet = "Balance sheet"
# bank = "HBL"
# scale = 1000
# date_format = "%d/%m/%Y"
# columns = { total_equity = "Net worth" }
# missing = ["nil"]
"""

DATE_PARTS = ("year", "quarter", "month", "day")
# In a return that has one row for each line: the columns that name the line and that give its figure.
LINE_COLUMNS = ("line", "value")
DATE_ORDERS = ("day_first", "month_first", "year_first")

Text = Annotated[str, Field(min_length=1)]
Position = Annotated[int, Field(ge=1)]
Terms = Annotated[list[Text | int], Field(min_length=1)]
Factor = Annotated[float, Field(gt=0)]


class SourceSettings(Section):
    """How to read the files that match a pattern."""

    file: Text
    """A file name, with * and ? as wildcards, and perhaps its folder: `prices/NSE_*.csv`."""
    feed: Annotated[str, one_of(FEEDS)] | None = None
    """The feed that the entry is for. With a folder in `file`, it may be another folder's feed."""
    mapping: Text | None = None
    """A mapping of the return's lines, such as `mappings/ours.csv`, or the name of a shipped one."""
    sheet: Text | None = None
    """The sheet to read, with wildcards. By default, every visible sheet that holds the feed."""
    header_row: Position | None = None
    """The line that holds the column names, or the periods."""
    columns: dict[str, Text | Position | Terms] = {}
    """Our column = a header, a position from 1 or a row's label. A list is added up, and `-` subtracts."""
    where: dict[str, Text | int | Terms] = {}
    """Read only the rows that have one of these values under each header, such as `{ SERIES = "EQ" }`."""
    ignore: list[Text | Position] = []
    """Headers, positions or row labels not to read."""
    quantity: str | None = None
    """What the cells hold when each column is a bank, a currency or a series, such as `market_cap`."""
    bank: Text | None = None
    """The bank of a file that holds one."""
    currency: Text | None = None
    """The currency of the file's figures, or a part of one in which prices are quoted, such as `GBp`."""
    share_class: Text | None = None
    """The class of shares in a price file, for a bank that has several."""
    adjusted_for: Literal["nothing", "splits", "splits_and_dividends"] | None = None
    """What the closes, or the share counts in statements, are adjusted for. A vendor's layout implies it."""
    adjusted_through: dt.date | None = None
    """The day on which adjusted figures were downloaded, if that is after the file's last date."""
    scope: Literal["group", "solo"] | None = None
    """Whether the statements are consolidated, or those of the bank alone."""
    country: Text | None = None
    """The country of a file that has no such column."""
    series: Text | None = None
    """The macro series of a file that holds one."""
    date: dt.date | None = None
    """The date of every row, for a file that has no dates."""
    date_in_name: Text | None = None
    """How the file's name gives that date, such as `%d%m%y` for `EQ060521.CSV`."""
    allow_incomplete: bool = False
    """Load a JSON reply that holds only some of the records that it counts."""
    known_banks_only: bool = False
    """Count and leave out the rows of ids that are not in the banks feed."""
    scale: Factor | dict[str, Factor] | None = None
    """Multiplies money totals, but not prices or share counts. A table gives a factor for each column."""
    unit: Literal["percent", "fraction", "bp"] | None = None
    """How a rate, a spread or a macro value is written."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark."""
    date_format: Text | None = None
    """day_first, month_first, year_first, or a pattern such as `%d/%m/%Y`."""
    year_end_month: Annotated[int, Field(ge=1, le=12)] | None = None
    """The month in which a year such as `FY2019` ends."""
    timezone: Text | None = None
    """The market's time zone, such as `Asia/Karachi`, for stamps that are written in another."""
    period_months: Annotated[int, Field(ge=1, le=24)] | None = None
    """Months that the income items cover."""
    year_to_date: bool = False
    """The income items run from the start of the financial year."""
    missing: list[str | float] = []
    """More marks for a missing value, such as 0."""
    encoding: Text | None = None
    """The code page of a text file, such as `cp1256`."""
    separator: Annotated[str, Field(pattern=r"^[\t !#-~]$")] | None = None
    """The character between the cells of a text file."""

    @property
    def folder(self) -> str | None:
        folder, _, _ = self.file.replace("\\", "/").removeprefix("feeds/").rpartition("/")
        return folder or None

    @property
    def name_pattern(self) -> str:
        return self.file.replace("\\", "/").rpartition("/")[2]

    @property
    def named_headers(self) -> list[str]:
        """The headers and labels that `columns` names, with and without the sign of a subtraction."""
        terms = [
            term for each in self.columns.values() for term in (each if isinstance(each, list) else [each])
        ]
        return [name for term in terms if isinstance(term, str) for name in (term, term.removeprefix("-"))]

    @field_validator("encoding")
    @classmethod
    def _is_an_encoding(cls, name: str) -> str:
        try:
            "a".encode(name)
        except (LookupError, ValueError):
            raise ValueError("must be an encoding, such as cp1252 or utf-16") from None
        return codecs.lookup(name).name

    @field_validator("timezone")
    @classmethod
    def _is_a_timezone(cls, name: str) -> str:
        try:
            ZoneInfo(name)
        except (LookupError, ValueError, OSError):
            raise ValueError("must be a time zone, such as Asia/Karachi") from None
        return name

    @field_validator("date_in_name")
    @classmethod
    def _is_a_pattern_of_a_name(cls, pattern: str) -> str:
        codes = re.findall("%(.?)", pattern)
        if not (set(codes) <= set("dmbByY") and set(codes) & set("yY") and len(set(codes)) == len(codes)):
            raise ValueError("must be a pattern with a year, made of %d, %m, %b, %B, %y and %Y")
        return pattern

    @field_validator("date_format")
    @classmethod
    def _is_a_date_format(cls, pattern: str) -> str:
        if pattern in DATE_ORDERS:
            return pattern
        try:
            has_year = (
                dt.datetime.strptime(dt.datetime(2001, 2, 3).astimezone().strftime(pattern), pattern).year
                == 2001
            )
        except Exception:  # A repeated directive fails inside `re`, and the rest with ValueError.
            has_year = False
        if not has_year:
            raise ValueError(f"must be {', '.join(DATE_ORDERS)}, or a pattern with a year such as %d/%m/%Y")
        return pattern

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.folder and self.folder not in FEEDS:
            raise ValueError(f"the folder in {self.file!r} must be one of {', '.join(FEEDS)}")
        if self.date and self.date_in_name:
            raise ValueError(f"{self.file} can have date or date_in_name, but not both")
        if self.period_months and self.year_to_date:
            raise ValueError(f"{self.file} can have period_months or year_to_date, but not both")
        return self

    def check_columns(self, feeds: Mapping[str, Feed]) -> None:
        """The feeds have the user's own items, which another section declares."""
        feed = feeds.get(self.feed or self.folder or "")
        ours = {column for each in ([feed] if feed else feeds.values()) for column in each.in_files}
        if "period_end" in ours:
            ours |= set(LINE_COLUMNS)
        elif self.mapping:
            raise ValueError(f"{self.file} can have no mapping, which is only for statements")
        named = {
            "columns": [name for name in self.columns if name not in DATE_PARTS],
            "scale": list(self.scale) if isinstance(self.scale, dict) else [],
            "quantity": [self.quantity] if self.quantity else [],
        }
        for setting, names in named.items():
            if unknown := [name for name in names if name not in ours]:
                hint = '; write our name first, as in close = "Last"' if setting == "columns" else ""
                raise ValueError(
                    f"`{setting}` for {self.file} names {unknown[0]!r}, which is not a column of "
                    f"{f'the {feed.name} feed' if feed else 'any feed'}{hint}"
                )
        for name, terms in self.columns.items():
            is_number = any(name in each.values and each.type_of(name) == "DOUBLE" for each in feeds.values())
            if isinstance(terms, list) and (not (is_number or name in LINE_COLUMNS) or 0 in terms):
                raise ValueError(
                    f"`columns` for {self.file} can add up only figures, by name or by position from 1"
                )


class LimitSettings(Section):
    """Limits on the files that are read."""

    max_file_mb: float = Field(default=2000, gt=0)
    """Largest file, in megabytes."""
    max_unpacked_mb: float = Field(default=2000, gt=0)
    """Largest content of a compressed file, a workbook or a Parquet file, in megabytes."""
    max_kept_mb: float = Field(default=10, ge=0)
    """Largest file whose older versions are kept, so that they can be read again when its entry changes."""
    max_columns: int = Field(default=5000, ge=1)
    """Most columns in a file or sheet."""
    max_cell_length: int = Field(default=10_000, ge=1)
    """Most characters in a cell."""
    max_cells: int = Field(default=200_000_000, ge=1)
    """Most rows times columns in a file or sheet, counting the blank ones."""
