"""Units as headers and title lines state them: `Total assets (RM m)`, `Rupees in '000`, `Yield, %`."""

import re
from dataclasses import dataclass
from functools import lru_cache

from flows.ingest.reading.known.vocabulary import (
    CURRENCY_CODES,
    CURRENCY_NAMES,
    CURRENCY_SIGNS,
    MULTIPLES,
    SHORT_MULTIPLES,
    plain,
)
from flows.ingest.reading.values.currencies import currency_named, part_named, with_codes
from flows.ingest.reading.values.numbers import CURRENCY_SYMBOL
from flows.ingest.reading.values.text import with_ascii_digits

_ZEROS = {"000": 3, "000s": 3, "1000s": 3, "000000": 6, "000000s": 6}
_POWERS = MULTIPLES | SHORT_MULTIPLES | _ZEROS | {"cr": 7}
_PROPORTIONS = {"%": "percent", "percent": "percent", "pct": "percent", "bp": "bp", "bps": "bp"}
_CURRENCIES = {"$", *CURRENCY_NAMES, *(sign for sign in CURRENCY_SIGNS if len(sign) > 1)} | {
    code.lower() for code in CURRENCY_CODES - {"ALL", "TOP"}
}
_LINKS = {"in", "of", "us", "s", "pa", "dalam", "en"}
_LAST_WORD = re.compile(r"\(?(\bin )?(?<![A-Za-z])(?P<word>[A-Za-z]+)[)\]]?$")


@dataclass(frozen=True)
class Unit:
    power: int | None = None
    """Of ten. Zero when a currency is named with no multiple."""
    proportion: str | None = None
    currency: str | None = None
    """A code, or a part such as pence."""


def _words(text: str) -> list[str]:
    text = plain(with_ascii_digits(text))
    text = re.sub(CURRENCY_SYMBOL, " $ ", re.sub(r"(?<!\d)000[,.' ]000", "000000", text))
    for phrase, word in (("per cent", "%"), ("basis points", "bp"), ("per annum", "pa"), ("p.a", "pa")):
        text = text.replace(phrase, f" {word} ")
    words = []
    for word in re.findall(r"\d+(?:[.,]\d+)+|[^\W_]+|[%$&]", text):
        # As in USDm and RM000.
        joined = next((n for n in (2, 3) if word[:n] in _CURRENCIES and word[n:] in _POWERS), None)
        words += [word[:joined], word[joined:]] if joined and word not in _POWERS else [word]
    return words


@lru_cache(maxsize=50_000)
def split_unit(header: str) -> tuple[str, Unit]:
    """The header without the unit that ends it, and that unit."""
    if (ending := _LAST_WORD.search(header)) and (part_named(ending["word"]) or ending[0] in ("(p)", "(c)")):
        name, unit = split_unit(header[: ending.start()])
        code = "USD" if name.endswith(" us") else unit.currency
        part = currency_named(f"{code or ''} {currency_named(ending['word'])}")
        name = name.removesuffix(" us")
        return name, Unit(unit.power or 0, unit.proportion, part)
    words = _words(with_codes(header))
    power, proportion, currency = None, None, None
    while words:
        word = words[-1]
        if word in _POWERS and not power:
            power = _POWERS[word]
        elif word in _PROPORTIONS:
            proportion = _PROPORTIONS[word]
        elif word in _CURRENCIES:
            power = power or 0
            currency = word.upper() if word.upper() in CURRENCY_CODES else currency
        elif word != "pa" and (word not in _LINKS or (power is None and proportion is None)):
            break
        words.pop()
    # In `Close B` the letter is a class of share.
    if power and re.fullmatch(r"[^(\[,]*[ _][a-z]", header, re.I) and _CURRENCIES.isdisjoint(_words(header)):
        return " ".join(_words(header)), Unit()
    return " ".join(words), Unit(power, proportion, currency)


def powers_in(line: str) -> set[int]:
    """The multiples that a title or a note gives for the figures. `Banks above $10 billion` gives none."""
    words = _words(re.split(r"(?i)\bexcept\b", line)[0])
    powers = set()
    for before, word in zip(["", *words], words, strict=False):
        if word not in _POWERS or (before[:1].isdigit() and not re.fullmatch(r"(19|20)\d\d", before)):
            continue
        if word in MULTIPLES or word in _ZEROS or before in _CURRENCIES:
            powers.add(_POWERS[word])
    return powers


def about_money(line: str) -> str:
    """Without what it says of shares, as in `shares in thousands, $ in millions`."""
    return re.sub(r"(?i)(?<!and )\bshares?( data| counts?)? in \w+", "", line)


def proportions_in(line: str) -> set[str]:
    words = _words(line)
    return {
        _PROPORTIONS[word]
        for before, word in zip(["", *words], words, strict=False)
        if word in _PROPORTIONS and not before[:1].isdigit()
    }
