"""Finding the returns that need a mapping, and writing or refreshing the workbook of each family."""

import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from flows.commands.inspect import known_banks
from flows.commands.mapping.answers import Answers
from flows.commands.mapping.drafting import Drafting
from flows.commands.mapping.families import Return, families_of, patterns_of, title_for
from flows.commands.mapping.listing import items_named
from flows.commands.mapping.workbook import Draft, write_draft
from flows.common.terminal import console, printable
from flows.common.workspace import Workspace
from flows.errors import InputError
from flows.ingest.collecting.discover import feed_files
from flows.ingest.reading.entries import entries_for
from flows.ingest.reading.feed_file import FeedFile
from flows.ingest.reading.formats.document import Document
from flows.ingest.reading.names import Surroundings
from flows.ingest.reading.reader import opened
from flows.ingest.reading.refusal import Refusal, listed
from flows.ingest.reading.returns.line_names import line_key
from flows.ingest.reading.returns.lines import tables_of
from flows.ingest.reading.returns.mapping import Mapping
from flows.ingest.reading.returns.questions import is_confirmed
from flows.ingest.reading.returns.recipes import Recipes, answered
from flows.ingest.reading.shapes.table import Task
from flows.ingest.reading.vendors import vendors_grids
from flows.settings import read_settings
from flows.settings.sources import SourceSettings

_LEAST_LIKE_SHEETS = 5


def write_mappings(workspace: Workspace, paths: list[Path]) -> None:
    mapper = _Mapper(workspace)
    lines = list(mapper.map(paths))
    for line in lines or [
        "No file in feeds/statements needs a mapping. Name a file to get one for it all the same."
    ]:
        console().print(printable(line))
    if mapper.faults:
        raise InputError("\n".join(mapper.faults))


class _Mapper:
    def __init__(self, workspace: Workspace) -> None:
        self._workspace, self._settings = workspace, read_settings(workspace.settings_file)
        self._feed = self._settings.declarations.feeds["statements"]
        self._recipes = Recipes(workspace, self._feed, self._settings.limits)
        self._banks = known_banks(workspace, self._settings)
        self._in_folder = [file for file in feed_files(workspace) if file.feed.name == self._feed.name]
        self.faults: list[str] = []

    def map(self, paths: list[Path]) -> Iterator[str]:
        drafted: dict[str, list[Return]] = {}
        new = []
        for file in list(map(self._file_at, paths)) or self._in_folder:
            try:
                each = self._return(file, is_asked_for=bool(paths))
            except Refusal as refusal:
                self.faults.append(refusal.explain(file.name))
                continue
            if each and (name := self._recipes.draft_for(file.name)):
                drafted.setdefault(name, []).append(each)
            elif each:
                new.append(each)
        for name, family in [*drafted.items(), *((None, family) for family in families_of(new))]:
            try:
                yield from self._write(name, family)
            except Refusal as refusal:
                self.faults.append(refusal.explain(name or family[-1].file.name))

    def _file_at(self, path: Path) -> FeedFile:
        places = (path, self._workspace.root / path, self._workspace.feeds / self._feed.name / path)
        if not (found := next((each for each in places if each.is_file()), None)):
            raise InputError(f"There is no file {path}, here or in the workspace's feeds/statements.")
        return FeedFile(self._feed, found, f"feeds/{self._feed.name}/{found.name}")

    def _entry(self, file: FeedFile) -> SourceSettings:
        return entries_for(self._settings.sources, file.name, self._feed.name)[0]

    def _return(self, file: FeedFile, *, is_asked_for: bool) -> Return | None:
        entry = self._entry(file)
        draft = self._recipes.draft_for(file.name)
        if draft and (encoding := self._recipes.workbooks[draft]["encoding"]):
            entry = answered(Mapping(draft, ()), Answers().given | {"encoding": encoding}).source(entry)
        document = opened(file.path, [entry], self._feed, self._settings.limits)
        task = Task(self._feed, entry, Surroundings(file.name, self._banks))
        if not is_asked_for and not draft and self._needs_none(task, document):
            return None
        tables = tables_of(document, task, [], lambda name: bool(items_named(name, self._feed)))
        keys = frozenset(line_key(line.names[0]) for table in tables for line in table.lines)
        if not keys:
            raise Refusal("it has no table of figures", "Correct or remove it.")
        return Return(file, document, keys)

    def _needs_none(self, task: Task, document: Document) -> bool:
        """It has a mapping, or settings that name its items, or a vendor's form, or our own columns."""
        entry = task.source
        if entry.mapping or entry.columns or entry.quantity or document.json or vendors_grids(document, task):
            return True
        is_ours = not document.sheets and any(
            set(self._feed.key) <= set(row) for row in document.grid(None).head[:1]
        )
        return is_ours or self._recipes.for_entry(entry, document) is not None

    def _write(self, name: str | None, family: list[Return]) -> Iterator[str]:
        answers, entry = Answers(), self._entry(family[-1].file)
        if name:
            mapping, given = self._recipes.as_written(name)
            answers.given |= given or {}
        else:
            names = [each.file.path.name for each in family]
            patterns = patterns_of(
                names, [file.path.name for file in self._in_folder if file.path.name not in names]
            )
            name = self._unused_name(title_for(patterns))
            answers.propose("files", "; ".join(patterns))
            answers.propose_settings(entry.model_dump(exclude_unset=True))
            recipe = self._recipes.for_entry(entry, family[-1].document)
            mapping = Mapping(name, recipe.mapping.terms if recipe else ())
            answers.propose("sheets", "; ".join(_like_sheets(family[-1].document)))
            if recipe:
                answers.propose_settings(recipe.settings)
                answers.propose("sheets", "; ".join(recipe.sheets))
        before = dict(answers.given), mapping.terms
        drafting = Drafting(family, entry, self._feed, self._banks, answers, mapping)
        draft = drafting.draft(self._settings.feeds.balance_tolerance)
        if before != (answers.given, drafting.mapping.terms):
            answers.given["confirmed"] = "no"
        write_draft(self._workspace.root / name, draft, self._feed)
        yield from _summary(name, family, draft, drafting.mapping)

    def _unused_name(self, title: str) -> str:
        names = (
            f"{self._workspace.mappings.name}/{title}{f'-{n}' if n > 1 else ''}.xlsx" for n in range(1, 1000)
        )
        return next(name for name in names if not (self._workspace.root / name).exists())


def _like_sheets(document: Document) -> list[str]:
    """An archive with a file for each bank may also have some that describe them."""
    patterns = Counter(re.sub(r"\d", "?", name) for name in document.sheets if "." in name)
    common = [pattern for pattern, count in patterns.items() if count >= _LEAST_LIKE_SHEETS]
    return common if len(common) < len(patterns) else []


def _summary(name: str, family: list[Return], draft: Draft, mapping: Mapping) -> Iterator[str]:
    items = list(dict.fromkeys(term.item for term in mapping.terms))
    yield f"{name} is for {listed([each.file.path.name for each in family], 3)}."
    yield f"  It lists {len(draft.lines):,} lines. Items: {listed(items, 40) or 'none yet'}."
    for check in draft.checks:
        if check.is_failed or not check.outcome.startswith("It holds"):
            yield f"  {check.name}: {check.outcome}"
    if is_confirmed(draft.answers.given):
        yield "  It is confirmed, and in use."
    else:
        yield "  Nothing in it is used yet. Check each answer and item, then answer yes to the last question."
