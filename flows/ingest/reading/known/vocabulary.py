"""The words in this folder's files, and the folding under which two spellings are the same word."""

import re
import tomllib
import unicodedata
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from flows.common.catalog import glossary
from flows.common.feeds import FEEDS
from flows.settings.sources import DATE_PARTS

KNOWN = Path(__file__).parent


def known_file(path: Path) -> dict[str, Any]:
    return tomllib.loads(path.read_text(encoding="utf-8"))


def plain(text: str) -> str:
    """In lower case, without accents or compatibility forms."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.casefold().replace("\u0131", "i"))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


@lru_cache(maxsize=50_000)
def folded(text: str) -> str:
    """Only the letters and digits: `Total  Assets:` and `total_assets` fold alike."""
    return "".join(re.findall(r"[^\W_]+|%", plain(text).replace("&", "and")))


_WORDS = known_file(KNOWN / "words.toml")
MISSING = frozenset(_WORDS["missing"])
TOTALS = frozenset(map(folded, _WORDS["totals"]))
NOT_BANKS = frozenset(_WORDS["not_banks"])
FILE_NAME_FILLER = frozenset(_WORDS["file_name_filler"])
WORDS_BEFORE_A_CODE = frozenset(_WORDS["words_before_a_code"])
CURRENCY_CODES = frozenset(_WORDS["currency_codes"].split())
CURRENCY_SIGNS = frozenset(_WORDS["currency_signs"])
CURRENCY_NAMES = frozenset(_WORDS["currency_names"])
CURRENCY_PARTS: dict[str, dict[str, Any]] = _WORDS["currency_parts"]
MULTIPLES = {word: int(power) for power, words in _WORDS["multiples"].items() for word in words}
SHORT_MULTIPLES = {word: int(power) for power, words in _WORDS["short_multiples"].items() for word in words}
MONTHS = {name: int(month) for month, names in _WORDS["months"].items() for name in names.split()}


@cache
def synonyms(feed: str) -> dict[str, dict[str, int]]:
    """For each folded name, the columns that it may mean and its rank among their names, from 0."""
    tables = known_file(KNOWN / "headers.toml")
    meanings: dict[str, dict[str, int]] = {}
    for column in FEEDS[feed].in_files + (DATE_PARTS if FEEDS[feed].date_column else ()):
        declared = glossary()[column].headers if column in glossary() else []
        names = [*declared, *(tables["any"] | tables.get(feed, {})).get(column, [])]
        # Our own name comes first, or after its total, unless the list gives it a place.
        spelt = list(map(folded, names))
        total = f"total{folded(column)}"
        if folded(column) not in spelt:
            names.insert(spelt.index(total) + 1 if total in spelt else 0, column)
        for rank, name in enumerate(names):
            meanings.setdefault(folded(name), {}).setdefault(column, rank)
    return meanings
