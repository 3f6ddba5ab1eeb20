"""Drafting the mapping of one family of returns. What a person has answered or chosen is kept."""

from dataclasses import dataclass, replace

import pyarrow as pa

from flows.commands.mapping.answers import Answers, note_findings, propose_shape, propose_sheet_for_each_bank
from flows.commands.mapping.families import Return
from flows.commands.mapping.identities import Check, checks_of
from flows.commands.mapping.listing import Listed, items_named, listed_lines, proposed_terms
from flows.commands.mapping.workbook import Draft, Row
from flows.common.feeds import Feed
from flows.ingest.reading.names import KnownBanks, Surroundings
from flows.ingest.reading.reader import read_return
from flows.ingest.reading.refusal import Refusal, listed
from flows.ingest.reading.returns.lines import ReturnTable, tables_of
from flows.ingest.reading.returns.mapping import LineIndex, Mapping, Term
from flows.ingest.reading.returns.recipes import Recipe, answered, open_questions
from flows.ingest.reading.shapes.table import Task
from flows.settings.sources import SourceSettings


@dataclass
class Drafting:
    family: list[Return]
    entry: SourceSettings
    """The settings that the files have already."""
    feed: Feed
    banks: KnownBanks
    answers: Answers
    mapping: Mapping
    """What stands so far: nothing, a shipped mapping, or an earlier draft."""

    def draft(self, tolerance: float) -> Draft:
        last = self.family[-1]
        propose_shape(self.answers, self._main_table(), self._task(last))
        propose_sheet_for_each_bank(self.answers, self._tables(last), self._task(last))
        lines = self._listed()
        notes = dict.fromkeys(self.mapping.terms, "")
        if not self.mapping.terms:
            notes = proposed_terms(lines, self.feed)
            self.mapping = replace(self.mapping, terms=tuple(notes))
        checks = self._checks(lines, tolerance)

        index = LineIndex(each.line for each in lines)
        read = {term: index.named(term.line)[:1] for term in self.mapping.terms}
        income = [
            line for term, found in read.items() if term.item in self.feed.items("income") for line in found
        ]
        money = [
            line
            for term, found in read.items()
            if term.item not in self.feed.items("count")
            for line in found
        ]
        note_findings(self.answers, money or self._main_table().lines[:1], income, self._task(last))
        if unanswered := open_questions(self.answers.given, self.mapping, self.feed):
            checks.insert(
                0, Check("Questions", f"Still to be answered: {listed(unanswered)}.", is_failed=True)
            )
        return Draft(self.answers, self._rows(lines, notes), checks)

    @property
    def _recipe(self) -> Recipe:
        return answered(self.mapping, self.answers.given)

    def _task(self, each: Return) -> Task:
        return Task(self.feed, self._recipe.source(self.entry), Surroundings(each.file.name, self.banks))

    def _is_line(self, name: str) -> bool:
        return self.mapping.has_line(name) or bool(items_named(name, self.feed))

    def _main_table(self) -> ReturnTable:
        """That with most lines that we know. Where we know none, it is the first of some length."""

        def weight(table: ReturnTable) -> tuple[int, int]:
            return sum(self._is_line(line.names[-1]) for line in table.lines[:300]), min(len(table.lines), 20)

        return max(self._tables(self.family[-1]), key=weight)

    def _tables(self, each: Return) -> list[ReturnTable]:
        tables = tables_of(each.document, self._task(each), self._recipe.sheets, self._is_line)
        if not any(table.lines for table in tables):
            raise Refusal("it has no table of figures on the sheets that are read", "Correct the answers.")
        return tables

    def _listed(self) -> list[Listed]:
        """The latest file gives the samples, and the others add the lines that it no longer has."""
        found: dict[str, Listed] = {}
        for each in reversed(self.family):
            for line in listed_lines(self._tables(each), self._task(each)):
                found.setdefault(line.name, line)
        return list(found.values())

    def _checks(self, lines: list[Listed], tolerance: float) -> list[Check]:
        # With no item chosen yet, any line will show whether the rows can be told apart.
        stand_in = next((Term(each.name, "total_assets") for each in lines if each.sample), None)
        mapping = (
            self.mapping if self.mapping.terms or not stand_in else replace(self.mapping, terms=(stand_in,))
        )
        tables, refused = [], []
        for each in self.family:
            while True:
                try:
                    recipe = replace(self._recipe, mapping=mapping)
                    tables.append(read_return(each.document, [(recipe, self._task(each))]).rows)
                except Refusal as refusal:
                    if self.answers.propose_remedy(refusal):
                        continue
                    refused.append(Check("Reading", refusal.explain(each.file.name), is_failed=True))
                break
        if not self.mapping.terms:
            return [
                *refused,
                Check("Items", "No line has an item yet. Choose them on the sheet Lines.", True),
            ]
        if not tables:
            return refused
        rows = pa.concat_tables(tables, promote_options="default")
        banks, days = (rows[name].drop_null().unique().to_pylist() for name in ("bank_id", "period_end"))
        span = " to ".join(map(str, dict.fromkeys([min(days), max(days)]))) if days else "none"
        outcome = f"Statements: {len(rows):,}. Dates: {span}. Banks: {listed(banks, 5)}."
        if n_bad := len(rows) - rows["defect"].null_count:
            outcome += (
                f" {n_bad:,} cannot be read, as at {rows['defect_text'].drop_null()[0].as_py()[:80]!r}."
            )
        return [*refused, Check("Reading", outcome), *checks_of(rows, tolerance)]

    def _rows(self, lines: list[Listed], notes: dict[Term, str]) -> list[Row]:
        """In the return's order, with a row for each item to which a line adds."""
        index, by_line = LineIndex(each.line for each in lines), {each.line: each for each in lines}
        by_name = {each.name: each for each in lines}
        terms: dict[Listed | None, list[Term]] = {}
        for term in self.mapping.terms:
            found = by_name.get(term.line) or next((by_line[line] for line in index.named(term.line)), None)
            terms.setdefault(found, []).append(term)

        def row(each: Listed | None, term: Term | None) -> Row:
            about = (each.sample, each.label, each.place) if each else (None, None, "In none of these files")
            if not term:
                return (each.name if each else None, None, *about, None, None, None, None, None)
            sign, choice = (None if number == 1 else number for number in (term.sign, term.choice))
            return (
                term.line,
                term.item,
                *about,
                sign,
                choice,
                term.start,
                term.end,
                term.note or notes[term],
            )

        return [row(each, term) for each in lines for term in terms.get(each, [None])] + [
            row(None, term) for term in terms.get(None, [])
        ]
