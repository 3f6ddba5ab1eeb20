"""Units as headers and title lines state them: `Total assets (RM m)`, `Rupees in '000`, `Yield, %`."""

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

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

_POWERS = MULTIPLES | SHORT_MULTIPLES | {"cr": 7}
_COUNTS = {"ten": 1, "tens": 1, "hundred": 2, "hundreds": 2}
_PROPORTIONS = {"%": "percent", "percent": "percent", "pct": "percent", "bp": "bp", "bps": "bp"}
_CURRENCIES = {"$", *CURRENCY_NAMES, *(sign for sign in CURRENCY_SIGNS if len(sign) > 1)} | {
    code.lower() for code in CURRENCY_CODES - {"ALL", "TOP"}
}
_LINKS = {"in", "of", "us", "s", "pa", "dalam", "en", "em", "de", "x", "r", "n"}
_BEFORE_A_UNIT = {"in", "x", "unit", "units", "multiples", "dalam", "en", "em"}
_BREAKS = {"(", ")", ",", ":"}
_HAN_POWERS = {"十": 1, "百": 2, "千": 3, "万": 4, "萬": 4, "亿": 8, "億": 8, "兆": 12}
_CODE = "|".join(sorted(CURRENCY_CODES - {"ALL", "TOP"}))
# Spellings that only their case or their neighbours tell from something else.
_RESPELT = [
    (re.compile(pattern), words)
    for pattern, words in (
        (rf"\b[TKk]({_CODE})\b", r"\1 thousand"),
        (rf"\b[Mm]({_CODE})\b", r"\1 million"),
        (r"\bR(m|bn)(?= *([)\]]|$))", r"$ \1"),
        (r"(?i)\bR\$ ?mil\b|\bmil (?=millones|milh)", "$ thousand "),
        (rf"(?i)\b(?:[a-z]|us|hk|nz|nt|au|ca|sg)\$|{CURRENCY_SYMBOL}", " $ "),
        (r"(?i)per cent", " % "),
        (r"(?i)basis points", " bp "),
        (r"(?i)per annum|p\.a", " pa "),
        (r"\[", "("),
        (r"\]", ")"),
        (r"[;/]", ","),
    )
]
_WORD = re.compile(r"(?:10{0,2}|0{1,3})(?:[.,' ]000)+s?(?![.,]?\d)|\d+(?:[.,]\d+)+|[^\W_]+|[%$&(),:]")
_LAST_WORD = re.compile(r"\(?(\bin )?(?<![A-Za-z])(?P<word>[A-Za-z]+)[)\]]?$")


@dataclass(frozen=True)
class Unit:
    power: int | None = None
    """Of ten. Zero when a currency is named with no multiple."""
    proportion: str | None = None
    currency: str | None = None
    """A code, or a part such as pence."""


class _Multiple(NamedTuple):
    """One or more words that make a power of ten, such as `100 million`, and where they stand."""

    start: int
    end: int
    power: int


def _words(text: str) -> list[str]:
    """In lower case, with the punctuation that parts one phrase from the next."""
    text = with_ascii_digits(text)
    for pattern, words in _RESPELT:
        text = pattern.sub(words, text)
    text = re.sub(
        f"([{''.join(_HAN_POWERS)}]+)[美港欧日]?[元円]",
        lambda found: f" in $ 1{'0' * sum(_HAN_POWERS[sign] for sign in found[1])}s ",
        text,
    )
    return _WORD.findall(plain(re.sub(r"[^\W_]+", lambda word: _unglued(word[0]), text)))


def _unglued(word: str) -> str:
    """USDm and RM000 are two words. RMB and BDT are currencies, and SARB and SHB are banks."""
    lower = word.lower()
    if lower in _CURRENCIES or lower in _POWERS:
        return word
    for n in (3, 2):
        is_acronym = word[n:] in ("B", "T") or (n == 2 and word[n:] == "K")
        if lower[:n] in _CURRENCIES and not is_acronym and (lower[n:] in _POWERS or _is_zeros(lower[n:])):
            return f"{word[:n]} {word[n:]}"
    return word


def _is_zeros(word: str) -> bool:
    return re.fullmatch(r"(0{3,}|0+([,' ]000)+|000(\.000)+)s?", word) is not None


def _power_of(word: str) -> int | None:
    if _is_zeros(word) or re.fullmatch(r"(10+|10*([.,' ]000)+)s?", word):
        return word.count("0")
    return _POWERS.get(word) or _COUNTS.get(word)


def _multiples(words: list[str]) -> list[_Multiple]:
    """A smaller multiple counts a larger one after it: `ten thousand`, `lakh crore`, `tens of millions`."""
    found: list[_Multiple] = []
    for at, word in enumerate(words):
        if not (power := _power_of(word)):
            continue
        last = found[-1] if found else None
        if last and words[last.end : at] in ([], ["of"], ["de"]) and word in _POWERS and last.power < power:
            found[-1] = _Multiple(last.start, at + 1, last.power + power)
        else:
            found.append(_Multiple(at, at + 1, power))
    return [each for each in found if each.end - each.start > 1 or _stands_alone(words, each)]


def _stands_alone(words: list[str], multiple: _Multiple) -> bool:
    """A number such as 1,000 is a multiple only beside a currency, or after a word such as `in`."""
    word = words[multiple.start]
    if word in _POWERS or word.endswith("0s") or _is_zeros(word):
        return True
    before, after = ["", *words][multiple.start], [*words, ""][multiple.end]
    is_marked = before in _BEFORE_A_UNIT or not _CURRENCIES.isdisjoint((before, after))
    return is_marked and (multiple.power > 2 or word == "hundreds")


def _is_an_amount(words: list[str], multiple: _Multiple) -> bool:
    """`Banks above $10 billion` names an amount, and `(RMB 100 million)` a unit."""
    first, previous = words[multiple.start], ["", *words][multiple.start]
    if previous[:1].isdigit() and not re.fullmatch(r"(19|20)\d\d", previous):
        return True
    if not (first[0] == "1" or first in _COUNTS) or first.endswith("s"):
        return False
    before = [word for word in words[: multiple.start] if word not in _CURRENCIES and word not in ("of", ":")]
    after = [word for word in words[multiple.end :] if word not in _CURRENCIES]
    opens = not before or before[-1] in {"(", ",", *_BEFORE_A_UNIT}
    return not (opens and (not after or after[0] in {")", "(", ",", "unless"}))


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
    multiples = {each.end: each for each in _multiples(words)}
    power, proportion, currency = None, None, None
    while words:
        word, multiple = words[-1], multiples.get(len(words))
        if multiple and (not power or power == multiple.power):
            power = multiple.power
            del words[multiple.start + 1 :]
        elif word in _PROPORTIONS:
            proportion = _PROPORTIONS[word]
        elif word in _CURRENCIES:
            power = power or 0
            currency = word.upper() if word.upper() in CURRENCY_CODES else currency
        elif word not in {"pa", *_BREAKS} and (word not in _LINKS or (power is None and proportion is None)):
            break
        words.pop()
    # In `Close B` the letter is a class of share.
    if power and re.fullmatch(r"[^(\[,]*[ _][a-z]", header, re.I) and _CURRENCIES.isdisjoint(_words(header)):
        return " ".join(_words(header)), Unit()
    return " ".join(word for word in words if word not in _BREAKS), Unit(power, proportion, currency)


def powers_in(line: str) -> set[int]:
    """The multiples that a title or a note gives for the figures. `Banks above $10 billion` gives none."""
    words = _words(re.split(r"(?i)\bexcept\b", line)[0])
    powers = set()
    for multiple in _multiples(words):
        first = words[multiple.start]
        before = next((word for word in reversed(words[: multiple.start]) if word not in _BREAKS), "")
        # Without a currency before it, a letter may be anything, and 0,000 may be a figure.
        is_letter = first in _POWERS and first not in MULTIPLES
        is_figure = re.match(r"0{1,2}\D|0{4,5}$", first) and f"'{first}" not in with_ascii_digits(line)
        if not _is_an_amount(words, multiple) and (before in _CURRENCIES or not (is_letter or is_figure)):
            powers.add(multiple.power)
    return powers


def about_money(line: str) -> str:
    """Without what it says of shares, as in `shares in thousands, $ in millions`."""
    return re.sub(r"(?i)(?<!and )\bshares?( data| counts?)? in \w+", "", line)


def proportions_in(line: str) -> set[str]:
    words = [word for word in _words(line) if word not in _BREAKS]
    return {
        _PROPORTIONS[word]
        for before, word in zip(["", *words], words, strict=False)
        if word in _PROPORTIONS and not before[:1].isdigit()
    }
