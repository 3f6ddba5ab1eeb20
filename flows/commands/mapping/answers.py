"""What `map` proposes as the answer to each question, and what it found that bears on it."""

import calendar
import re
import tomllib
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

from flows.ingest.reading.refusal import Refusal, listed
from flows.ingest.reading.returns.amounts import stated_power
from flows.ingest.reading.returns.columns import title_of
from flows.ingest.reading.returns.figure_columns import Figures
from flows.ingest.reading.returns.lines import Line, ReturnTable
from flows.ingest.reading.returns.questions import AS_STATED, QUESTIONS, WHOLE_UNITS, YEAR_TO_DATE, Settings
from flows.ingest.reading.returns.records import SHEET_NAME, Records
from flows.ingest.reading.shapes.selection import dates_in_name
from flows.ingest.reading.shapes.table import Task

_UNITS = {1: WHOLE_UNITS, 1e3: "thousands", 1e5: "lakhs", 1e6: "millions", 1e7: "crores", 1e9: "billions"}
_IN_NAMES = (
    "%Y%m%d",
    "%d%m%Y",
    "%m%d%Y",
    "%d-%m-%Y",
    "%m-%d-%Y",
    "%Y%m",
    "%m%Y",
    "%b%Y",
    "%b %Y",
    "%B %Y",
    "%Y",
)


@dataclass
class Answers:
    given: dict[str, str] = field(default_factory=lambda: dict.fromkeys(QUESTIONS, "") | {"confirmed": "no"})
    found: dict[str, str] = field(default_factory=dict)
    """What the files show, beside each question."""

    def propose(self, name: str, answer: str) -> bool:
        """What is answered already stands."""
        is_new = bool(answer) and not self.given[name]
        self.given[name] = self.given[name] or answer
        return is_new

    def propose_settings(self, settings: Settings) -> bool:
        proposed = {
            name: _joined(value) for name, value in settings.get("columns", {}).items() if name in QUESTIONS
        }
        proposed |= {
            name: str(settings.get(name) or "")
            for name in ("bank", "date", "date_in_name", "currency", "encoding")
        }
        where = settings.get("where", {}).items()
        proposed["where"] = "; ".join(f"{name} = {each}" for name, value in where for each in _listed(value))
        if isinstance(scale := settings.get("scale"), int | float):
            proposed["unit"] = _UNITS.get(scale, f"{scale:.15g}")
        proposed["year_end"] = calendar.month_name[settings.get("year_end_month") or 0]
        if settings.get("year_to_date") or settings.get("period_months"):
            proposed["income"] = (
                YEAR_TO_DATE if settings.get("year_to_date") else f"{settings['period_months']} months"
            )
        return sum(self.propose(name, answer) for name, answer in proposed.items()) > 0

    def propose_remedy(self, refusal: Refusal) -> bool:
        """Which rows and columns to read can be proposed, since the checks then show what came of it."""
        settings = tomllib.loads(refusal.settings[0]) if refusal.settings else {}
        if not settings.keys() & {"where", "columns"} or not self.propose_settings(settings):
            return False
        name = "where" if "where" in settings else "value"
        self.found[name] = f"Only a guess, because {refusal.cause}."
        return True


def _listed(value: object) -> list[object]:
    return value if isinstance(value, list) else [value]


def _joined(value: object) -> str:
    return "; ".join(map(str, _listed(value)))


def propose_shape(answers: Answers, table: ReturnTable, task: Task) -> None:
    """For the bank, the date and the column of figures, where the reader cannot tell them by itself."""
    block, keys = table.block, table.columns.keys
    if rivals := [title_of(block, at) for at in table.columns.rivals]:
        answers.propose("value", rivals[0])
        answers.found["value"] = f"Only a guess. The columns of figures are {listed(rivals, 20)}."
    first_row = list(filter(None, block.cells.row(0)))
    is_code_and_name = len(first_row) == 2 and first_row[0].isdecimal() and block.cells.is_text[0, 1]
    if is_code_and_name and not keys.keys() & {"bank_id", "reported_name"}:
        answers.propose("bank_id", f"A{block.cells.grid.lines[0]}")
        answers.propose("reported_name", f"B{block.cells.grid.lines[0]}")
    try:
        Records(task).days(table, next(iter(table.columns.figures), Figures(())))
    except Refusal:
        names = [(block.sheet or "", True), (task.surroundings.file_stem(), False)]
        fitting = [
            pattern
            for name, is_sheet in names
            for pattern in _IN_NAMES
            if len(days := dates_in_name(name, pattern, within_digits=is_sheet)) == 1
            and 1950 < days.pop().year < 2100
        ]
        if fitting and not answers.given["date"]:
            answers.propose("date_in_name", fitting[0])


def propose_sheet_for_each_bank(answers: Answers, tables: list[ReturnTable], task: Task) -> None:
    """Sheets that give the same lines for one bank and date are more likely several banks' than one's."""
    records, sheets = Records(task), defaultdict(set)
    for table in (table for table in tables if len(table.lines) > 2 and table.lines[0].figures):
        if not table.columns.keys.keys() & {"bank_id", "reported_name"}:
            try:
                whose = tuple(records.of(table, table.lines[0].figures[0])[0][:1])
            except Refusal:
                whose = ()
            sheets[whose, tuple(line.names for line in table.lines)].add(table.block.sheet or "")
    alike = max(sheets.values(), key=len, default=set())
    if (
        len(alike) > 1
        and 2 * len(alike) > len({table.block.sheet for table in tables})
        and answers.propose("bank_id", SHEET_NAME)
    ):
        answers.found["bank_id"] = f"Only a guess, because {listed(sorted(alike), 3)} have the same lines."


def note_findings(answers: Answers, lines: list[Line], income_lines: list[Line], task: Task) -> None:
    """Say where the bank and the date come from, and leave open only what the files do not state."""
    records, has_spans = Records(task), bool(income_lines)
    for line in (*lines[:1], *income_lines[:1]):
        try:
            spans = [records.of(line.table, figures)[1] for figures in line.figures]
            has_spans &= line not in income_lines or not any(np.isnan(months).all() for months in spans)
        except Refusal:
            has_spans = False
    for name, words in records.notes.items():
        if name in QUESTIONS:
            answers.found.setdefault(name, f"Read {', '.join(words)}.")
    if records.found:
        first = records.found[0]
        answers.found["bank_id"] = (
            f"{answers.found.get('bank_id', '')} The first is {first.key.bank}.".strip()
        )
        answers.found["period_end"] = (
            f"{answers.found.get('period_end', '')} The first is {first.key.period}."
        )
    if lines and not lines[0].table.columns.across:
        table = lines[0].table
        answers.found["line"] = (
            f"Read from {listed([title_of(table.block, at) for at in table.columns.names])}."
        )
        read = [title_of(table.block, at) for each in table.columns.figures for at in each.positions]
        others = [title_of(table.block, at) for at in table.columns.unread if table.block.is_numeric[at]]
        left = f" Not read: {listed(others)}." if others else ""
        answers.found.setdefault("value", f"Read from {listed(read)}.{left}")
    with suppress(Refusal):
        powers = {stated_power(line) for line in lines}
        if powers and None not in powers:
            answers.propose("unit", AS_STATED)
            named = {_UNITS.get(10.0 ** each[0], f"1e{each[0]}") for each in powers if each}
            answers.found["unit"] = f"The file says {listed(sorted(named))}."
    if has_spans:
        answers.propose("income", AS_STATED)
    has_years = any(re.search("as years", words) for words in records.notes.get("period_end", ()))
    needs_year_end = bool(records.assumptions) or (bool(income_lines) and not has_spans and not has_years)
    if records.found and not needs_year_end:
        answers.propose("year_end", AS_STATED)
    if has_years:
        answers.propose("income", "12 months")
    for name in ("unit", "year_end", "income"):
        if not answers.given[name] and (name != "income" or income_lines):
            answers.found[name] = "The file does not say, so please answer."
