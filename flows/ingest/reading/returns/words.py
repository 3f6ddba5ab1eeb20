"""The words in `words.toml`, folded for comparison."""

import re
from pathlib import Path

from flows.ingest.reading.known.vocabulary import folded, known_file, plain

_WORDS = known_file(Path(__file__).with_suffix(".toml"))
HEADERS = {role: list(map(folded, names)) for role, names in _WORDS["headers"].items()}
LABELS = {folded(name): fact for fact, names in _WORDS["labels"].items() for name in names}


def has_word(kind: str, text: str) -> bool:
    return not set(map(plain, _WORDS["other"][kind])).isdisjoint(re.findall(r"\w+|%", plain(text)))


def is_a_banks_name(text: str) -> bool:
    return has_word("in_a_banks_name", text)


def names_a_cover(sheet: str) -> bool:
    return has_word("in_a_covers_name", sheet)


def dates_something_else(caption: str) -> bool:
    return has_word("not_the_period", caption)
