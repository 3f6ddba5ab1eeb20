"""Numbers as people write them."""

import math
import re
from collections import Counter
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from flows.ingest.reading.grid import Indexes, Mask, cell_text, distinct, mask
from flows.ingest.reading.known.vocabulary import (
    CURRENCY_CODES,
    CURRENCY_SIGNS,
    MISSING,
    MULTIPLES,
    SHORT_MULTIPLES,
)
from flows.ingest.reading.values.text import tidy, with_ascii_digits

Floats = NDArray[np.float64]

# How statements print nothing.
NIL = "^(?i:[-\u2013\u2014\u2212]+|nil)$"
_PLAIN = r"^-?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,2})?$"
_COULD_BE_THOUSANDS = r"^-?[1-9]\d{0,2}\.\d{3}$"
_WITH_FRACTION = r"^-?\d*\.\d+$"
_POWERS = MULTIPLES | SHORT_MULTIPLES
_PROPORTIONS = {"%": -2, "bp": -4, "bps": -4}


def _either(words: set[str] | frozenset[str]) -> str:
    return "|".join(map(re.escape, sorted(words, key=lambda word: (-len(word), word))))


CURRENCY_SYMBOL = r"[$£¥\u09f3\u0e3f\u20a0-\u20c0\ufdfc]"
_CURRENCY = (
    rf"(?:(?:{_either(CURRENCY_SIGNS | {code.lower() for code in CURRENCY_CODES})})\.?|{CURRENCY_SYMBOL})"
)
_DRESSED = re.compile(
    rf"(?P<before>[-+(% ]*(?:{_CURRENCY}[-+( ]*)?)"
    r"(?P<digits>[.,\u066b]?\d(?:[\d.,' \u066b\u066c]*\d)?\.?)(?:e(?P<exponent>[+-]?\d{1,3}))? ?"
    # The K of KSh and the M of MKD are no multiples.
    rf"(?:(?!{_CURRENCY}(?![a-z]))(?P<suffix>{_either(set(_POWERS) | set(_PROPORTIONS))})\.?)?"
    rf"(?P<after>[-) ]*(?:(?![rn]\b){_CURRENCY}|(?<=\))%)?[) ]*)"
)
_DASH_WITH_CURRENCY = re.compile(rf"{_CURRENCY} *-+|-+ *{_CURRENCY}")


# Thousands come in threes, or in South Asia as 12,34,567.
_UNDER_MARK = {
    ".": re.compile(
        r"(\d*|[1-9]\d{0,2}([,' \u066c])\d{3}(?:\2\d{3})*|[1-9]\d?(?:,\d\d)+,\d{3})(?:[.\u066b](\d*))?"
    ),
    ",": re.compile(r"(\d*|[1-9]\d{0,2}([.' \u066c])\d{3}(?:\2\d{3})*)(?:[,\u066b](\d+))?"),
}


@dataclass(frozen=True, slots=True)
class Number:
    by_mark: dict[str, float]
    """Its value under each decimal mark with which it makes sense."""
    is_proportion: bool = False
    """It had a percent sign or bp, and is now a fraction."""
    is_multiplied: bool = False
    """It had a suffix such as M, and is now in whole units."""


def missing_marks(as_set: list[str | float]) -> frozenset[str]:
    return frozenset(mark.strip().lower() if isinstance(mark, str) else repr(mark) for mark in as_set)


def is_missing(cell: str) -> bool:
    text = tidy(cell).lower()
    return not text or text in MISSING or _DASH_WITH_CURRENCY.fullmatch(text) is not None


@lru_cache(maxsize=10_000)
def parse_number(cell: str) -> Number | None:
    found = _DRESSED.fullmatch(with_ascii_digits(tidy(cell)).lower().removeprefix("'"))
    if not found:
        return None
    dress, suffix = found["before"] + found["after"], found["suffix"]
    n_signs = dress.count("-") + dress.count("+") + dress.count("(")
    n_suffixes = dress.count("%") + bool(suffix)
    if n_signs > 1 or n_suffixes > 1 or dress.count("(") != dress.count(")"):
        return None
    suffix = "%" if "%" in dress else suffix
    power = int(found["exponent"] or 0) + (_POWERS.get(suffix) or _PROPORTIONS.get(suffix, 0))
    sign = "-" if "-" in dress or "(" in dress else ""
    by_mark = {}
    for mark, pattern in _UNDER_MARK.items():
        # Nobody groups the thousands of a number that has an exponent.
        if (parts := pattern.fullmatch(found["digits"])) and not (parts[2] and found["exponent"]):
            whole = parts[1] if parts[1].isdigit() else re.sub(r"\D", "", parts[1])
            if math.isfinite(value := float(f"{sign}{whole or 0}.{parts[3] or 0}e{power}")):
                by_mark[mark] = value
    if found["exponent"] and "." in by_mark:
        by_mark[","] = by_mark["."]
    return Number(by_mark, suffix in _PROPORTIONS, suffix in _POWERS) if by_mark else None


def rough_amount(cell: str) -> float:
    """For comparing lines before the decimal mark is settled: 1.234 is 1,234, and what is no number is 0."""
    number = parse_number(cell)
    return max(number.by_mark.values(), key=abs) if number else 0.0


def rough_amounts(cells: pa.Array) -> Floats:
    """The same for a column, by the decimal mark that most of it shows, and with NaN for no number."""
    column = NumberColumn(cells)
    if column.doubtful_row is not None and not column.votes.total():
        return np.array([rough_amount(cell) if cell else np.nan for cell in cells.to_pylist()])
    return column.read("," if column.votes[","] > column.votes["."] else ".").values


def ratio_as_number(cell: str) -> str:
    """`3:2` as 1.5. A spreadsheet turns it into the time 03:02, which stays unreadable."""
    found = re.fullmatch(r"([1-9]\d*(?:\.\d+)?):([1-9]\d*(?:\.\d+)?)", cell)
    return cell_text(float(found[1]) / float(found[2])) if found else cell


@dataclass(frozen=True)
class Numbers:
    values: Floats
    """NaN where a cell is missing or unreadable."""
    is_unreadable: Mask
    is_proportion: Mask
    is_multiplied: Mask


class NumberColumn:
    """A column and what it shows of its decimal mark. Arrow reads the plain cells, and Python the others."""

    def __init__(self, cells: pa.Array, missing: frozenset[str] = frozenset()) -> None:
        self._cells, self._missing = cells, missing
        self._is_filled = pc.binary_length(cells).to_numpy() > 0
        self._values, self._is_plain = self._plain_values()
        self.votes: Counter[str] = Counter()
        """Cells that make sense under one decimal mark only."""
        self.doubtful_row: int | None = None
        """A row whose value depends on the mark."""

        is_dressed = self._is_filled & ~self._is_plain
        self._dressed = self._parse(is_dressed)
        numbers, codes = self._dressed
        rows = np.flatnonzero(is_dressed)
        for code, (number, count) in enumerate(zip(numbers, np.bincount(codes).tolist(), strict=True)):
            if number and len(number.by_mark) == 1:
                self.votes[next(iter(number.by_mark))] += count
            elif number and self.doubtful_row is None and len(set(number.by_mark.values())) > 1:
                self.doubtful_row = int(rows[(codes == code).argmax()])
        # When every cell is plain, the first few usually settle it.
        if len(rows) or not self._weigh_plain(cells.slice(0, 1000), only_if_decisive=True):
            self._weigh_plain(cells)

    def read(self, mark: str) -> Numbers:
        values = self._values.copy()
        is_unreadable, is_proportion, is_multiplied = np.zeros((3, len(values)), dtype=bool)
        rows, (numbers, codes) = self._is_filled & ~self._is_plain, self._dressed
        if mark == ",":
            rows = rows | mask(pc.match_substring_regex(self._cells, _WITH_FRACTION))
            numbers, codes = self._parse(rows)
        if numbers:
            values[rows] = np.array([each.by_mark.get(mark, np.nan) if each else np.nan for each in numbers])[
                codes
            ]
            is_unreadable[rows] = np.array([each is not _BLANK for each in numbers])[codes]
            is_unreadable &= np.isnan(values)
            is_proportion[rows] = np.array([bool(each and each.is_proportion) for each in numbers])[codes]
            is_multiplied[rows] = np.array([bool(each and each.is_multiplied) for each in numbers])[codes]
        for text in self._missing:
            if re.fullmatch(_PLAIN, text):
                values[values == float(text)] = np.nan
        return Numbers(values, is_unreadable, is_proportion, is_multiplied)

    def _plain_values(self) -> tuple[Floats, Mask]:
        def cast(rows: Mask) -> Floats:
            cells = self._cells if rows.all() else pc.if_else(rows, self._cells, None)
            return np.asarray(cells.cast(pa.float64()).to_numpy(zero_copy_only=False))

        try:
            values = cast(self._is_filled)
            if (np.isfinite(values) == self._is_filled).all():
                return values, self._is_filled
        except pa.ArrowInvalid:
            pass
        values = cast(mask(pc.match_substring_regex(self._cells, _PLAIN)))
        return values, np.isfinite(values)

    def _parse(self, rows: Mask) -> tuple[list[Number | None], Indexes]:
        cells, codes = distinct(self._cells.filter(rows))
        return [
            _BLANK
            if cell.lower() in self._missing
            else parse_number(cell) or (_BLANK if is_missing(cell) else None)
            for cell in cells
        ], codes

    def _weigh_plain(self, cells: pa.Array, *, only_if_decisive: bool = False) -> bool:
        rows = np.flatnonzero(mask(pc.match_substring(cells, ".")) & self._is_plain[: len(cells)])
        pointed = cells.take(rows)
        is_doubtful = mask(pc.match_substring_regex(pointed, _COULD_BE_THOUSANDS))
        n_votes = int((mask(pc.match_substring_regex(pointed, _WITH_FRACTION)) & ~is_doubtful).sum())
        if only_if_decisive and not n_votes:
            return False
        self.votes["."] += n_votes
        if self.doubtful_row is None and is_doubtful.any():
            self.doubtful_row = int(rows[is_doubtful.argmax()])
        return True


_BLANK = Number({})


def scaled(values: Floats, factor: float) -> Floats:
    """The product to 15 digits, so that 4.24 percent is 0.0424 and not 0.042400000000000004."""
    with np.errstate(all="ignore"):
        product = values * factor
        places = 14 - np.floor(np.log10(np.abs(product)))
        shift = 10.0 ** np.abs(places)
        rounded = np.where(places > 0, np.round(product * shift) / shift, np.round(product / shift) * shift)
        return np.where(np.abs(places) <= 22, rounded, product)
