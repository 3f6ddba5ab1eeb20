"""A zip of many files, which is read as a workbook with a sheet for each."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache

from flows.ingest.reading.formats.document import Document
from flows.ingest.reading.grid import Grid
from flows.ingest.reading.refusal import NotThisFeed, Refusal


class Members:
    """A file that holds no table, such as a PDF of notes, is like a sheet that holds none."""

    def __init__(self, names: list[str], open_member: Callable[[str], Document]) -> None:
        self._open = cache(open_member)
        self._places: dict[str, tuple[str, str]] = {}
        self.sheets: dict[str, bool] = {}
        for name in names:
            # Only a workbook must be opened to name its sheets.
            inner = self._document(name).sheets if name.lower().endswith(_WORKBOOKS) else {}
            for sheet, is_visible in (inner or {"": True}).items():
                title = f"{name}/{sheet}" if sheet else name
                self._places[title], self.sheets[title] = (name, sheet), is_visible

    def grid(self, title: str | None) -> Grid:
        name, sheet = self._places[title or ""]
        document = self._document(name)
        return replace(document.grid(sheet or next(iter(document.sheets), None)), sheet=title)

    def _document(self, name: str) -> Document:
        try:
            document = self._open(name)
            if document.guessed_encoding:
                raise Refusal(
                    f"its code page is uncertain, and may be {document.guessed_encoding}",
                    "Name the encoding.",
                    setting=f'encoding = "{document.guessed_encoding}"  # only if the names then read right',
                )
        except Refusal as refusal:
            kind = Refusal if name.lower().endswith(_TABLES) else NotThisFeed
            raise kind(
                f"of {name} in it, {refusal.cause}",
                refusal.remedy,
                line=refusal.line,
                setting=refusal.settings,
            ) from refusal
        return document


_WORKBOOKS = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
_TABLES = (*_WORKBOOKS, ".csv", ".tsv", ".txt", ".dat", ".dbf", ".dta", ".parquet", ".json")
