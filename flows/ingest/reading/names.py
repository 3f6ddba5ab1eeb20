"""Telling the bank or the currency from a name, and remembering what a reading relied on."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

from flows.common.bank_names import aliases_of, banks_by_text
from flows.ingest.reading.known.vendor_layouts import Layout, layout_named, layouts
from flows.ingest.reading.known.vocabulary import (
    CURRENCY_CODES,
    FILE_NAME_FILLER,
    MONTHS,
    NOT_BANKS,
    WORDS_BEFORE_A_CODE,
    folded,
)
from flows.ingest.reading.values.scopes import scope_in
from flows.ingest.reading.values.text import tidy

Answers = dict[str, str | None]

_EXTENSIONS = re.compile(r"(\.(csv|tsv|txt|dat|xlsx|xlsm|xlsb|xls|ods|parquet|jsonl?|ndjson|gz|zip))+$", re.I)
_COPY_MARK = re.compile(r"( ?\(\d+\)| - Copy)+$", re.I)
_PERIOD_WORD = re.compile(r"\d+|[qh]\d|fy\d*|v\d+|\d{4}[qhm]\d+|\d+[dmy]", re.I)
# In capitals it is a ticker.
_EVERY_BANK = ("all", "All")
_LEGAL_FORM = re.compile(r"[ ,]+(ltd|limited|plc|inc|corp|berhad|bhd|tbk)\.?$", re.I)
# A bank puts its name to its annual report. An exchange's or a vendor's report is named for its subject.
_REPORTS_TITLE = re.compile(
    r"^(?!.*\b(annual|interim|quarterly|financial)\b).*\b(report|bulletin)\b", re.IGNORECASE
)


def looks_like_ticker(text: str) -> bool:
    is_code = re.fullmatch(r"[A-Z][A-Z0-9&]{0,5}([.-][A-Z0-9]{1,3})?|\d{4,6}\.[A-Z]{1,2}", text)
    return bool(is_code) and text.lower() not in NOT_BANKS and not _PERIOD_WORD.fullmatch(text)


def says_adjusted(title: str) -> bool:
    """Whether a title or a file's name calls its prices adjusted."""
    words = " ".join(re.findall("[a-z]+", title.lower()))
    is_denied = re.search(r"\b(un|non|not) ?adjusted|inflation|seasonally", words)
    return (
        not is_denied and re.search(r"\badjusted (\w+ )?(prices?|clos)|\bprices? adjusted", words) is not None
    )


class KnownBanks:
    """The banks feed. What could mean two banks means neither."""

    def __init__(self, banks: Iterable[Mapping[str, Any]] = ()) -> None:
        banks = list(banks)
        self._meant = banks_by_text(banks)
        self.currencies: dict[str | None, str | None] = {
            bank["bank_id"]: bank.get("currency") for bank in banks
        }
        self._spellings: dict[str, set[str]] = defaultdict(set)
        self._names: dict[str, set[str]] = defaultdict(set)
        for bank in banks:
            for text in (bank["bank_id"], *aliases_of(bank)):
                self._spellings[folded(text)].add(bank["bank_id"])
            if bank.get("name"):
                self._names[folded(_LEGAL_FORM.sub("", bank["name"]))].add(bank["bank_id"])

    def __bool__(self) -> bool:
        return bool(self.currencies)

    def exactly(self, name: str) -> str | None:
        """By id or alias as written."""
        meant = self._meant.get(name)
        return meant.bank_id if meant and not meant.is_name else None

    def in_a_row(self, name: str) -> str | None:
        """By id, alias or whole name as written, which is how screening knows a bank."""
        return self._meant[name].bank_id if name in self._meant else None

    def named(self, name: str) -> str | None:
        """In any case and spacing too, and with or without its legal form."""
        if bank := self.exactly(name):
            return bank
        spelling, bare = folded(name), folded(_LEGAL_FORM.sub("", name))
        return _only((spelling and self._spellings.get(spelling)) or (bare and self._names.get(bare)) or ())


class Surroundings:
    """What the reader may look up outside the file: its name and the banks feed.

    Each answer is recorded with the load, and the file is read again when one of them changes.
    """

    def __init__(self, file_name: str, banks: KnownBanks) -> None:
        self._stem = _stem(file_name)
        self._banks = banks
        self.answers: Answers = {}

    def has_banks(self) -> bool:
        return self._ask("has banks") is not None

    def bank_named(self, name: str) -> str | None:
        return self._ask(f"bank named:{name}")

    def bank_in_file_name(self) -> str | None:
        return self._ask("bank in file name")

    def currency_in_file_name(self) -> str | None:
        return self._ask("currency in file name")

    def currency_of_bank(self, name: str) -> str | None:
        return self._ask(f"currency of bank:{name}")

    def only_currency(self) -> str | None:
        """For a message, so no reading relies on it."""
        return _only(self._banks.currencies.values())

    def scope_in_file_name(self) -> str | None:
        return self._ask("scope in file name")

    def is_named_adjusted(self) -> bool:
        return self._ask("adjusted in file name") is not None

    def is_named_like(self, layout: Layout) -> bool:
        return self._ask(f"named like:{layout.name}") is not None

    def file_stem(self) -> str:
        return self._ask("file stem") or ""

    def still_give(self, answers: Answers) -> bool:
        return all(self._answer(question) == answer for question, answer in answers.items())

    def _ask(self, question: str) -> str | None:
        self.answers[question] = self._answer(question)
        return self.answers[question]

    def _answer(self, question: str) -> str | None:
        match question.partition(":"):
            case "has banks", _, _:
                return "yes" if self._banks else None
            case "bank named", _, name:
                return self._banks.named(name)
            case "bank in file name", _, _:
                return _known_bank(self._stem, self._banks) if self._banks else _new_bank(self._stem)
            case "currency in file name", _, _:
                return _currency(self._stem)
            case "currency of bank", _, name:
                return self._banks.currencies.get(self._banks.in_a_row(name))
            case "named like", _, name:
                patterns = layout_named(name).file_names
                return "yes" if any(re.fullmatch(pattern, self._stem) for pattern in patterns) else None
            case "scope in file name", _, _:
                return scope_in(self._stem)
            case "adjusted in file name", _, _:
                return "yes" if says_adjusted(self._stem) else None
        return self._stem


def _only(candidates: Iterable[str | None]) -> str | None:
    found = set(candidates) - {None}
    return found.pop() if len(found) == 1 else None


def _words(stem: str) -> list[str]:
    return [word.strip(".") for word in re.findall(r"(?:[^\W_]|[.&])+(?:-[A-Z](?![^\W_]))?", stem)]


def _telling_words(stem: str) -> list[str]:
    # A capital may be a ticker, such as MAR.
    return [
        word
        for word in _words(stem)
        if word.lower().rstrip("0123456789") not in FILE_NAME_FILLER
        and word not in _EVERY_BANK
        and not _PERIOD_WORD.fullmatch(word)
        and not (word.lower() in MONTHS and not word.isupper())
    ]


def _in_vendors_name(stem: str) -> str | None:
    for pattern in (pattern for layout in layouts() for pattern in layout.file_names):
        if found := re.fullmatch(pattern, stem):
            return found[1].upper() if found[1].islower() else found[1]
    return None


def _known_bank(stem: str, banks: KnownBanks) -> str | None:
    if stem not in _EVERY_BANK and (bank := banks.named(stem)):
        return bank
    # `Habib Metropolitan Bank Historical Data` is not Habib Bank's, so a vendor's name must match whole.
    if name := _in_vendors_name(stem):
        return banks.named(name)
    return banks.named(" ".join(_telling_words(stem))) or _only(
        banks.exactly(word) for word in _words(stem) if not re.fullmatch(r"\d{1,2}|(19|20)\d\d", word)
    )


def _new_bank(stem: str) -> str | None:
    if name := _in_vendors_name(stem):
        return name
    if re.fullmatch(r"(?!(19|20)\d\d)\d{3,6}", stem):
        return stem
    words = [word for word in _telling_words(stem) if word.lower() not in NOT_BANKS]
    # In `master_1010` the number is an exchange's code, and the word is in every file's name.
    if all(word.lower() in WORDS_BEFORE_A_CODE for word in words) and (codes := codes_in(stem)):
        return _only(codes)
    is_named = len(words) == 1 and not _REPORTS_TITLE.search(" ".join(_words(stem)))
    return words[0] if is_named else _only(word for word in words if looks_like_ticker(word))


def _is_code(word: str) -> bool:
    """A number that is no year, month or day."""
    is_date = any(
        re.fullmatch(each, word) for each in (r"(19|20)\d\d(0\d|1[0-2])?", r"\d\d(0[1-9]|1[0-2])[0-3]\d")
    )
    return re.fullmatch(r"\d{4,6}", word) is not None and not is_date


def codes_in(file_name: str) -> list[str]:
    return list(filter(_is_code, _words(_stem(file_name))))


def differ_only_in_period(one: str, other: str) -> bool:
    """Whether two files' names are alike but for years, versions and words such as `final`."""
    first, second = (
        [
            word
            for word in _words(stem)
            if word in _telling_words(stem) or _is_code(word) or re.fullmatch(r"\d{1,3}", word)
        ]
        for stem in map(_stem, (one, other))
    )
    return first == second


def _stem(file_name: str) -> str:
    return _COPY_MARK.sub("", _EXTENSIONS.sub("", tidy(file_name.rpartition("/")[2])))


def _currency(stem: str) -> str | None:
    words = _words(stem)
    # In lower case these are more likely to be words.
    return _only(
        word.upper()
        for word in words
        if word.upper() in CURRENCY_CODES
        and word not in {"all", "All", "top", "try", "cup", "pen", "mad", "gel"}
    )
