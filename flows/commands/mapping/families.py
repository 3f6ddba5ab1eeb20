"""Which files are returns of one form, and the pattern that names them."""

import re
from dataclasses import dataclass
from itertools import takewhile

from flows.ingest.reading.entries import name_matches
from flows.ingest.reading.feed_file import FeedFile
from flows.ingest.reading.formats.document import Document

LEAST_SHARED_LINES = 0.5
_MOST_PATTERNS = 3


@dataclass(frozen=True)
class Return:
    file: FeedFile
    document: Document
    line_keys: frozenset[str]


def families_of(returns: list[Return]) -> list[list[Return]]:
    families: list[list[Return]] = []
    for each in returns:
        family = next((family for family in families if _are_alike(family[-1], each)), None)
        if family is None:
            families.append([each])
        else:
            family.append(each)
    return families


def _are_alike(one: Return, other: Return) -> bool:
    n_shared = len(one.line_keys & other.line_keys)
    return n_shared >= LEAST_SHARED_LINES * max(len(one.line_keys), len(other.line_keys))


def patterns_of(names: list[str], others: list[str]) -> list[str]:
    """Wide enough for next month's file, and too narrow for the other files in the folder."""
    by_digits = list(dict.fromkeys(re.sub(r"\d", "?", name) for name in names))
    start = _shared_start(by_digits)
    end = _shared_start([name[len(start) :][::-1] for name in by_digits])[::-1]
    wide = [[f"{start}*{end}"]] if len(by_digits) > 1 and (start or len(by_digits) > _MOST_PATTERNS) else []
    for patterns in (*wide, by_digits):
        if not any(name_matches(pattern, name) for pattern in patterns for name in others):
            return [pattern.replace(";", "?") for pattern in patterns]
    return [name.replace(";", "?") for name in names]


def _shared_start(texts: list[str]) -> str:
    return "".join(each[0] for each in takewhile(lambda each: len(set(each)) == 1, zip(*texts, strict=False)))


def title_for(patterns: list[str]) -> str:
    words = re.findall(r"[^\W_]+", re.sub(r"\.\w+$", "", patterns[0]))
    return "-".join(words).lower()[:60] or "returns"
