"""Writing a draft mapping as an Excel workbook. Whatever came from a return is written as text."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any

import xlsxwriter
from xlsxwriter.exceptions import FileCreateError

from flows.commands.mapping.answers import Answers
from flows.commands.mapping.identities import Check
from flows.common.feeds import Feed
from flows.errors import InputError
from flows.ingest.reading.returns.mapping import COLUMNS
from flows.ingest.reading.returns.questions import LINES_SHEET, QUESTIONS, QUESTIONS_SHEET

Row = Sequence[str | float | date | None]
LINE_COLUMNS = (*COLUMNS[:2], "sample", "label", "place", *COLUMNS[2:], "note")
_SPARE_ROWS = 200


@dataclass(frozen=True)
class Draft:
    answers: Answers
    lines: list[Row]
    checks: list[Check]


def write_draft(path: Path, draft: Draft, feed: Feed) -> None:
    """An earlier draft is replaced whole or not at all."""
    unfinished = path.with_name(f".{path.name}")
    try:
        path.parent.mkdir(exist_ok=True)
        with xlsxwriter.Workbook(unfinished) as workbook:
            _Sheets(workbook).write(draft, feed)
        unfinished.replace(path)
    except (FileCreateError, OSError) as error:
        unfinished.unlink(missing_ok=True)
        raise InputError(
            f"{path} cannot be written ({error}). Close it if it is open, and try again."
        ) from error


class _Sheets:
    def __init__(self, workbook: Any) -> None:
        self._workbook = workbook
        text = {"num_format": "@", "valign": "top"}
        self._bold = workbook.add_format({"bold": True})
        self._text = workbook.add_format(text)
        self._wrapped = workbook.add_format(text | {"text_wrap": True})
        self._to_fill = workbook.add_format(
            text | {"bg_color": "#FFF8DC", "border": 1, "border_color": "#D9D9D9"}
        )
        self._number = workbook.add_format({"num_format": "#,##0.00"})
        self._date = workbook.add_format({"num_format": "yyyy-mm-dd"})

    def write(self, draft: Draft, feed: Feed) -> None:
        answers = draft.answers
        rows = [
            (name, each.asks, answers.given[name], answers.found.get(name))
            for name, each in QUESTIONS.items()
        ]
        sheet = self._sheet(
            QUESTIONS_SHEET, {"name": 15, "question": 58, "answer": 30, "found": 60}, rows, "answer"
        )
        for row, question in enumerate(QUESTIONS.values(), 1):
            if question.choices:
                rule = {"validate": "list", "source": list(question.choices), "error_type": "warning"}
                sheet.data_validation(row, 2, row, 2, rule)
        hint = "Separate several answers with a semicolon. A column may be named by its header or its number."
        sheet.write_string(len(rows) + 2, 1, hint)

        widths = dict(zip(LINE_COLUMNS, (50, 24, 22, 45, 30, 6, 7, 11, 11, 50), strict=True))
        sheet = self._sheet(LINES_SHEET, widths, draft.lines, "item")
        last = len(draft.lines) + _SPARE_ROWS
        sheet.autofilter(0, 0, len(draft.lines), len(widths) - 1)
        sheet.data_validation(
            1, 1, last, 1, {"validate": "list", "source": f"=Items!$A$2:$A${len(feed.items()) + 1}"}
        )
        at = LINE_COLUMNS.index("sign")
        sheet.data_validation(1, at, last, at, {"validate": "list", "source": [1, -1]})

        self._sheet(
            "Checks", {"check": 58, "outcome": 100}, [(each.name, each.outcome) for each in draft.checks]
        )
        self._sheet(
            "Items",
            {"item": 26, "meaning": 110},
            [(name, feed.describe(name).meaning) for name in feed.items()],
        )

    def _sheet(
        self, name: str, widths: dict[str, int], rows: Sequence[Row], to_fill: str | None = None
    ) -> Any:
        sheet = self._workbook.add_worksheet(name)
        sheet.write_row(0, 0, list(widths), self._bold)
        sheet.freeze_panes(1, 0)
        for at, (header, width) in enumerate(widths.items()):
            # As text, a code that is typed in keeps its zeros, and 1.10 stays apart from 1.1.
            sheet.set_column(at, at, width, self._text if header == "line" else None)
            style = (
                self._to_fill if header == to_fill else self._text if name == LINES_SHEET else self._wrapped
            )
            for number, row in enumerate(rows, 1):
                if isinstance(cell := row[at], date):
                    sheet.write_datetime(number, at, cell, self._date)
                elif isinstance(cell, int | float):
                    sheet.write_number(number, at, cell, self._number if header == "sample" else None)
                elif cell:
                    sheet.write_string(number, at, cell, style)
                elif header == to_fill:
                    sheet.write_blank(number, at, None, style)
        return sheet
