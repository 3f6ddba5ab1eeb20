"""Choosing the mapping for a file, and the settings that come with it."""

import hashlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from pydantic import ValidationError

from flows.common.feeds import Feed
from flows.common.workspace import Workspace
from flows.errors import InputError
from flows.ingest.reading.entries import name_matches
from flows.ingest.reading.formats.document import Document
from flows.ingest.reading.formats.opening import open_document
from flows.ingest.reading.known.vocabulary import folded, synonyms
from flows.ingest.reading.refusal import Refusal, listed
from flows.ingest.reading.returns.mapping import COLUMNS, Mapping, Term, read_mapping
from flows.ingest.reading.returns.questions import (
    LINES_SHEET,
    QUESTIONS_SHEET,
    Settings,
    is_confirmed,
    listed_in,
    overlaid,
    read_answers,
    settings_from,
)
from flows.ingest.reading.returns.shipped import form_of, shipped_forms
from flows.settings.sources import LimitSettings, SourceSettings


@dataclass(frozen=True)
class Recipe:
    mapping: Mapping
    settings: Settings = field(default_factory=dict)
    sheets: list[str] = field(default_factory=list)
    is_shipped: bool = False

    def source(self, entry: SourceSettings) -> SourceSettings:
        """The entry's own settings come before those that the mapping brings."""
        return SourceSettings.model_validate(overlaid(self.settings, entry.model_dump(exclude_unset=True)))

    @property
    def digest(self) -> str:
        """Of what it means, so that saving a workbook again or adding a note reads no file again."""
        meaning = (self.mapping.terms, sorted(self.mapping.unread), self.settings, self.sheets)
        return hashlib.sha256(repr(meaning).encode()).hexdigest()[:16]


class Recipes:
    """Those of a workspace: the mappings that its entries name, and the workbooks that `map` wrote."""

    def __init__(self, workspace: Workspace | None, feed: Feed, limits: LimitSettings) -> None:
        self._workspace, self._feed, self._limits = workspace, feed, limits
        self._read: dict[str, Recipe] = {}

    def named(self, name: str) -> Recipe:
        if name not in self._read:
            self._read[name] = self._shipped(name) if name in shipped_forms() else self._of_user(name)
        return self._read[name]

    def with_mapping(self, entries: list[SourceSettings], file_name: str) -> list[SourceSettings]:
        """The entries, with the confirmed workbook that is for this file where they name no mapping."""
        fitting = [
            name
            for name, answers in self.workbooks.items()
            if is_confirmed(answers) and is_for(answers, file_name)
        ]
        if not fitting or any(entry.mapping for entry in entries):
            return entries
        if len(fitting) > 1:
            raise InputError(
                f"{file_name} is among the files of both {listed(fitting, 2)}. Narrow one of them."
            )
        return [entry.model_copy(update={"mapping": fitting[0]}) for entry in entries]

    def draft_for(self, file_name: str) -> str | None:
        return next((name for name, answers in self.workbooks.items() if is_for(answers, file_name)), None)

    def advice(self, file_name: str, entries: list[SourceSettings]) -> str:
        """For a statements file that is refused."""
        draft = self.draft_for(file_name)
        if draft and not is_confirmed(self.workbooks[draft]):
            return (
                f"{draft} is a draft for this file, and is not used until you confirm it on its first sheet."
            )
        if draft:
            return f"Its answers are in {draft}, and `bankrisk map DIR` tests them."
        if any(entry.mapping for entry in entries):
            return ""
        return (
            "For a regulator's return, `bankrisk map DIR` writes a workbook that asks for everything at once."
        )

    def settled(self, entries: list[SourceSettings]) -> list[SourceSettings]:
        """With the settings of the mappings that they name, of which some say how to open the file."""
        return [self.named(entry.mapping).source(entry) if entry.mapping else entry for entry in entries]

    def digests(self, entries: list[SourceSettings]) -> list[str]:
        return [self.named(entry.mapping).digest for entry in entries if entry.mapping]

    def for_entry(self, entry: SourceSettings, document: Document) -> Recipe | None:
        """None leaves the file to the readers of plain tables."""
        items = self._feed.items()
        if entry.mapping:
            recipe = self.named(entry.mapping)
        elif entry.columns.keys() & {"line", "value"}:
            recipe = Recipe(known_names(self._feed))
        elif entry.columns.keys() & set(items) or entry.quantity or entry.header_row or entry.sheet:
            return None
        elif document.json is None and (form := form_of(document)):
            recipe = self.named(form.name)
        else:
            return None
        named = {item: lines for item, lines in entry.columns.items() if item in items}
        terms = [term for term in recipe.mapping.terms if term.item not in named] + [
            Term(line.removeprefix("-"), item, -1 if line.startswith("-") else 1)
            for item, lines in named.items()
            for line in map(str, lines if isinstance(lines, list) else [lines])
        ]
        ignored = {folded(str(name)) for name in entry.ignore}
        mapping = replace(
            recipe.mapping, terms=tuple(term for term in terms if folded(term.line) not in ignored)
        )
        return replace(recipe, mapping=mapping, sheets=[entry.sheet] if entry.sheet else recipe.sheets)

    @cached_property
    def workbooks(self) -> dict[str, dict[str, str]]:
        """The answers in each workbook of questions in the folder of mappings."""
        found = {}
        for path in sorted(self._workspace.mappings.glob("*.xlsx")) if self._workspace else ():
            name = f"{path.parent.name}/{path.name}"
            if not path.name.startswith(("~$", ".")):
                with _blaming(name):
                    document = self._open(path)
                    if QUESTIONS_SHEET in document.sheets:
                        found[name] = read_answers(document.grid(QUESTIONS_SHEET))
        return found

    def as_written(self, name: str) -> tuple[Mapping, dict[str, str] | None]:
        """A user's mapping, and its answers if it has questions, whether confirmed or not."""
        path = self._workspace.root / name if self._workspace else None
        if not path or not path.is_file():
            raise InputError(
                f"The mapping {name} is not a file in the workspace, nor one of those shipped: "
                f"{', '.join(shipped_forms())}. Correct `mapping` in bankrisk.toml."
            )
        with _blaming(name):
            document = self._open(path)
            sheet = LINES_SHEET if LINES_SHEET in document.sheets else next(iter(document.sheets), None)
            answers = (
                read_answers(document.grid(QUESTIONS_SHEET)) if QUESTIONS_SHEET in document.sheets else None
            )
            return read_mapping(name, document.grid(sheet), self._feed.items()), answers

    def _of_user(self, name: str) -> Recipe:
        mapping, answers = self.as_written(name)
        if answers is None:
            return Recipe(mapping)
        with _blaming(name):
            if not is_confirmed(answers):
                raise Refusal(
                    "it is a draft", f"Check it, and answer yes to the last of its {QUESTIONS_SHEET}."
                )
            if unanswered := open_questions(answers, mapping, self._feed):
                raise Refusal(
                    f"it is confirmed with no answer for {listed(unanswered)}", "Answer on its first sheet."
                )
            return answered(mapping, answers)

    def _shipped(self, name: str) -> Recipe:
        form = shipped_forms()[name]
        mapping = read_mapping(name, self._open(form.path).grid(None), self._feed.items())
        return Recipe(mapping, form.settings, form.sheets, is_shipped=True)

    def _open(self, path: Path) -> Document:
        return open_document(
            path, SourceSettings(file="*"), self._limits, lambda cell: folded(cell) in COLUMNS
        )


def is_for(answers: dict[str, str], file_name: str) -> bool:
    return any(name_matches(each, file_name.rpartition("/")[2]) for each in listed_in(answers["files"]))


def open_questions(answers: dict[str, str], mapping: Mapping, feed: Feed) -> list[str]:
    """A wrong unit or span leaves every identity true, so these are never assumed."""
    has_income = any(term.item in feed.items("income") for term in mapping.terms)
    return [
        name
        for name in ("unit", "year_end", "income")
        if not answers[name] and (has_income or name != "income")
    ]


def answered(mapping: Mapping, answers: dict[str, str]) -> Recipe:
    recipe = Recipe(mapping, settings_from(answers), listed_in(answers["sheets"]))
    try:
        recipe.source(SourceSettings(file="*"))
    except ValidationError as error:
        fault = error.errors()[0]
        cause = " ".join([*map(str, fault["loc"][:1]), fault["msg"].removeprefix("Value error, ")])
        raise Refusal(f"an answer cannot be used: {cause}", "Correct it.") from None
    return recipe


def known_names(feed: Feed) -> Mapping:
    """What any statements file may call the items, with the likeliest name as the first choice."""
    items = feed.items()
    terms = [
        Term(name, item, 1, rank + 1)
        for name, meant in synonyms(feed.name).items()
        for item, rank in meant.items()
    ]
    own = [Term(item.name, item.name) for item in feed.own_items]
    return Mapping("of usual names", (*(term for term in terms if term.item in items), *own))


@contextmanager
def _blaming(name: str) -> Iterator[None]:
    try:
        yield
    except Refusal as refusal:
        raise InputError(refusal.explain(name)) from refusal
