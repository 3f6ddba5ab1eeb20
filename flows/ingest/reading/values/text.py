"""Ids, names and labels, and the digits of other scripts."""

import re
import unicodedata

from flows.ingest.reading.grid import as_shown
from flows.ingest.reading.known.vocabulary import MISSING

_INVISIBLE = re.compile("[\0\u061c\u200b\u200e\u200f\u202a-\u202e\u2066-\u2069\ufeff]")
_SPACES = re.compile("[\xa0\u2007\u2009\u202f]")
# Namibia, and tickers.
_ALSO_NAMES = {"na", "nd", "nm", "nan", "nat", "nil"}
_KEYWORDS = {
    "alert_level": ("none", "watch", "warning", "critical"),
    "bank_type": ("islamic", "conventional"),
    "adjusted_for": ("splits", "splits_and_dividends"),
    "series": (
        "market_index",
        "policy_rate",
        "exchange_rate",
        "industrial_production",
        "sovereign_spread",
        "gdp_growth",
        "unemployment",
    ),
}
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_SIGNS = str.maketrans("\u2212\u2012\u2013\u2014\u066a\u2019\u060c", "----%',")


def tidy(cell: str) -> str:
    """The same text however it was typed or exported."""
    if not cell.isascii() or "\0" in cell:
        cell = unicodedata.normalize("NFC", _SPACES.sub(" ", _INVISIBLE.sub("", cell))).strip()
    # How exports stop a spreadsheet from dropping leading zeros.
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell


def with_ascii_digits(cell: str) -> str:
    """Not by NFKC, which would turn the footnote mark in 123² into a digit."""
    if cell.isascii():
        return cell
    cell = cell.translate(_SIGNS).translate(_FULL_WIDTH)
    return "".join(str(unicodedata.decimal(char, char)) for char in cell)


def spelling_apart(text: str) -> str:
    """What is left of an id or a keyword when slips of case, spacing and a closing stop are taken out."""
    return " ".join(text.casefold().split()).rstrip(".,;")


def read_text(cell: str, column: str, missing: frozenset[str] = frozenset()) -> str | None:
    text = tidy(as_shown(cell))
    if column not in ("name", "reported_name", "ownership", "region", "peer_group", "note"):
        text = text.translate(_FULL_WIDTH)
    # The level `none` is no mark of a missing value.
    if spelling_apart(text) in _KEYWORDS.get(column, ()):
        return spelling_apart(text)
    if text.lower() in missing or (text.lower() in MISSING and text.lower() not in _ALSO_NAMES):
        return None
    if column in ("currency", "country") and re.fullmatch(r"[A-Za-z]{2,3}\.?", text):
        return text.upper().rstrip(".")
    if column in ("bank_id", "parent_id", "merged_into", "borrower_id") and re.fullmatch(r"\d+\.0", text):
        return text[:-2]
    return text or None
