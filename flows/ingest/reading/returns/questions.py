"""The questions in a mapping's workbook, whose answers are settings for the files that it is for."""

import calendar
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from flows.ingest.reading.grid import Grid, as_shown
from flows.ingest.reading.known.vocabulary import MONTHS, MULTIPLES, folded, plain
from flows.ingest.reading.refusal import Refusal, listed
from flows.ingest.reading.values.text import tidy

QUESTIONS_SHEET, LINES_SHEET = "Questions", "Lines"
AS_STATED, YEAR_TO_DATE, WHOLE_UNITS = "as the file says", "year to date", "whole units"
Settings = dict[str, Any]


@dataclass(frozen=True)
class Question:
    asks: str
    read: Callable[[str], Settings] | None = None
    """From an answer to settings. It raises ValueError for one that it does not understand."""
    choices: tuple[str, ...] = ()


def listed_in(answer: str) -> list[str]:
    return [each.strip() for each in answer.split(";") if each.strip()]


def _column(name: str) -> Callable[[str], Settings]:
    def read(answer: str) -> Settings:
        named = [
            int(each) if each.removeprefix("-").isdecimal() and len(each) < 4 else each
            for each in listed_in(answer)
        ]
        return {"columns": {name: named if len(named) > 1 else named[0]}}

    return read


def _where(answer: str) -> Settings:
    pairs = [[part.strip() for part in each.split("=", 1)] for each in listed_in(answer)]
    return {"where": {header: [value for name, value in pairs if name == header] for header, _ in pairs}}


def _scale(answer: str) -> Settings:
    power = 0 if answer.lower() == WHOLE_UNITS else MULTIPLES.get(plain(answer))
    return {"scale": float(answer) if power is None else 10.0**power}


def _span(answer: str) -> Settings:
    if answer.lower() == YEAR_TO_DATE:
        return {"year_to_date": True}
    return {"period_months": int(re.sub(r"(?i) *months?$", "", answer))}


QUESTIONS = {
    "files": Question(
        "Which files in feeds/statements is this for? * stands for any text, and ? for one letter."
    ),
    "sheets": Question("Which sheets are read? Blank means every visible one."),
    "bank_id": Question(
        "Which column, cell or label gives the bank's id? For a sheet each, write: sheet name",
        _column("bank_id"),
    ),
    "reported_name": Question("Which gives the bank's name?", _column("reported_name")),
    "bank": Question("If the file names no bank, whose is it?", lambda answer: {"bank": answer}),
    "period_end": Question("Which column, cell or label gives the date?", _column("period_end")),
    "date_in_name": Question(
        "If the date is in the name of the file or sheet, how is it written? Such as %Y%m or %d%m%Y.",
        lambda answer: {"date_in_name": answer},
    ),
    "date": Question("If the file has no date at all, what is it?", lambda answer: {"date": answer[:10]}),
    "line": Question("If each row is a line, which column names it?", _column("line")),
    "value": Question(
        "And which has its figure? Several are added up, and a minus subtracts.", _column("value")
    ),
    "where": Question("Are only some rows to be read? Such as: Scenario = 1", _where),
    "encoding": Question(
        "If letters look wrong, in which code page is the text? Such as latin-1 or cp866.",
        lambda answer: {"encoding": answer},
    ),
    "unit": Question(
        "In what unit is money?",
        _scale,
        (AS_STATED, WHOLE_UNITS, "thousands", "lakhs", "millions", "crores", "billions"),
    ),
    "currency": Question("In which currency? Such as KES.", lambda answer: {"currency": answer.upper()}),
    "year_end": Question(
        "In which month does the financial year end?",
        lambda answer: {"year_end_month": MONTHS.get(plain(answer)) or int(answer)},
        (AS_STATED, *calendar.month_name[1:]),
    ),
    "income": Question(
        "What span does income cover?",
        _span,
        (AS_STATED, YEAR_TO_DATE, "1 month", *(f"{n} months" for n in (3, 6, 12))),
    ),
    "confirmed": Question(
        "Have you checked these answers, and each item on the sheet Lines?", None, ("no", "yes")
    ),
}


def read_answers(grid: Grid) -> dict[str, str]:
    rows = grid.rows()
    header = next((names for row in rows if {"name", "answer"} <= set(names := list(map(folded, row)))), None)
    if not header:
        raise Refusal(f"its sheet {QUESTIONS_SHEET} has lost the columns name and answer", "Restore them.")
    given = {row[header.index("name")]: tidy(as_shown(row[header.index("answer")])) for row in rows}
    return {name: given.get(name, "") for name in QUESTIONS}


def is_confirmed(answers: dict[str, str]) -> bool:
    return answers["confirmed"].lower() in ("yes", "true")


def settings_from(answers: dict[str, str]) -> Settings:
    settings: Settings = {}
    for name, question in QUESTIONS.items():
        if question.read and answers.get(name, "").lower() not in ("", AS_STATED):
            try:
                settings = overlaid(settings, question.read(answers[name]))
            except (ValueError, IndexError):
                remedy = (
                    f"Choose one of {listed(list(question.choices), 13)}."
                    if question.choices
                    else question.asks
                )
                raise Refusal(
                    f"the answer for {name}, {answers[name]!r}, is not understood", remedy
                ) from None
    return settings


def overlaid(under: Settings, over: Settings) -> Settings:
    """Of two settings that exclude each other, the one laid over stands."""
    rivals = {"date": "date_in_name", "period_months": "year_to_date"}
    rivals |= {other: name for name, other in rivals.items()}
    kept = {name: value for name, value in under.items() if rivals.get(name) not in over}
    return kept | over | {"columns": under.get("columns", {}) | over.get("columns", {})}
