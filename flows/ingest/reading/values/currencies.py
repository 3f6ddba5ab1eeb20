"""Currencies as cells, headers and titles name them, and their parts such as pence."""

import re

from flows.ingest.reading.known.vocabulary import (
    CURRENCY_CODES,
    CURRENCY_NAMES,
    CURRENCY_PARTS,
    CURRENCY_SIGNS,
    MULTIPLES,
    SHORT_MULTIPLES,
)

FILS_IN = {"KWD": 1000, "BHD": 1000, "JOD": 1000, "IQD": 1000, "AED": 100}
_LETTERS = {"p": "pence", "c": "cents"}
# The signs and names that only one currency has.
_SPELT_OUT = {"USD": r"\bU\.?S\.? ?(\$|dollars?\b)", "HKD": r"\bHK ?(\$|dollars?\b)", "EUR": r"€|\beuros?\b"}
_SIZE = "|".join(sorted({*MULTIPLES, *SHORT_MULTIPLES, "000s?"}))
# `in USD`, `millions of USD`, `USD '000`: a code by itself may be a ticker or a word.
_IN_A_TITLE = re.compile(
    rf"\b(?i:in|currency|{'|'.join(MULTIPLES)})(?i: of)?\W+([A-Za-z]{{3,6}})\b"
    rf"|\b([A-Z]{{3}})(?=\W*(?i:in )?(?i:{_SIZE})\b)"
)


def with_codes(text: str) -> str:
    for code, pattern in _SPELT_OUT.items():
        text = re.sub(pattern, f" {code} ", text, flags=re.IGNORECASE)
    return text


def part_named(word: str) -> str | None:
    """Case decides only where it must: GBp is pence, and GBP and gbp are pounds."""
    return next((each for each in (word, word.lower()) if each in CURRENCY_PARTS), None)


def currency_named(cell: str) -> str | None:
    """The code or the part in a cell such as `USD '000`. A sign such as Rs could be many currencies."""
    words: list[str] = re.findall(r"[A-Za-z]+", with_codes(_LETTERS.get(cell, cell)))
    if part := next(filter(None, map(part_named, words)), None):
        code = next((word for word in words if word in CURRENCY_CODES), None)
        code = "USD" if "US" in words else code
        return f"{code} {part}" if code and "of" not in CURRENCY_PARTS[part] else part
    if code := next((word[:3] for word in words if len(word) < 6 and word[:3] in CURRENCY_CODES), None):
        return code
    cell = cell.rstrip(".")
    is_code = re.fullmatch("[A-Za-z]{3}", cell) and cell.lower() not in CURRENCY_SIGNS | CURRENCY_NAMES
    return cell.upper() if is_code else None


def currencies_in(title: str) -> set[str]:
    words = {before or after for before, after in _IN_A_TITLE.findall(with_codes(title))}
    words |= {word for word in re.findall(r"(?:^|\()([A-Za-z]+)(?:\)|$)", title) if part_named(word)}
    codes = CURRENCY_CODES - {"ALL", "TOP"}
    return {unit for word in words if (unit := part_named(word) or (word if word in codes else None))}


def whole_currency(unit: str) -> tuple[str | None, int | None]:
    """The currency of a code or a part, and how many of the unit make one of it. Either may be unknown."""
    code, _, name = unit.rpartition(" ")
    part = CURRENCY_PARTS.get(name, {"of": unit, "in_one": 1})
    return part.get("of", code or None), part.get("in_one")
