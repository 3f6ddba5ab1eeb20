"""When two names mean the same line."""

import re
from functools import lru_cache

from flows.ingest.reading.grid import as_shown
from flows.ingest.reading.known.vocabulary import folded, plain
from flows.ingest.reading.values.text import tidy, with_ascii_digits


def without_footnote(name: str) -> str:
    return re.sub(r"(?<=[^\W\d]|[).])( \d{1,2}/| ?\*+|[¹²³⁰-⁹]+)$", "", name)


@lru_cache(maxsize=100_000)
def line_key(name: str) -> str:
    """Two spellings of one line have one key. A spreadsheet drops a code's leading zeros, so this does."""
    text = with_ascii_digits(without_footnote(tidy(as_shown(name))))
    if re.fullmatch(r"\d+(\.0)?", text):
        return str(int(text.removesuffix(".0")))
    # 1.10 is not 11.0, and a label may begin with such a code.
    code = re.match(r"#?[\d.]*\d", text)
    return (f"{code[0]} " if code else "") + folded(text[code.end() if code else 0 :]) or plain(text)
