"""Excel and OpenDocument workbooks."""

import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from xml.etree import ElementTree

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from flows.ingest.reading.formats.sizes import check_unpacked_size
from flows.ingest.reading.grid import Grid, cell_text, check_shape, column_number, grid_of_rows
from flows.ingest.reading.refusal import Refusal
from flows.settings.sources import LimitSettings

_CELL = rb'<c r="([A-Z]+)(\d+)"'
_ERROR = re.compile(_CELL + rb'[^>]*? t="e"[^>]*>(?:<f[^>]*/>|<f[^>]*>[^<]*</f>)?<v>([^<]*)</v>')
_UNCALCULATED = re.compile(_CELL + rb'(?![^>]* t="str")[^>]*><f[^>/]*>([^<]*)</f>(?:<v ?/>|<v></v>)?</c>')
_WIDE_FILLED_CELL = re.compile(rb'<c r="([A-Z]{2,3})\d+"[^>/]*>')


class Workbook:
    def __init__(self, content: bytes, limits: LimitSettings) -> None:
        self._limits = limits
        self._grids: dict[str, Grid] = {}
        with _explaining_damage():
            self._archive = zipfile.ZipFile(io.BytesIO(content)) if content.startswith(b"PK") else None
            if self._archive:
                check_unpacked_size(sum(member.file_size for member in self._archive.infolist()), limits)
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        self.sheets = {
            sheet.name: sheet.visible == SheetVisibleEnum.Visible
            for sheet in self._book.sheets_metadata
            if sheet.typ == SheetTypeEnum.WorkSheet
        }

    def grid(self, sheet: str | None) -> Grid:
        assert sheet is not None
        if sheet not in self._grids:
            with _explaining_damage():
                rows = self._rows(sheet)
            grid = grid_of_rows(enumerate(rows, 1), self._limits)
            self._grids[sheet] = replace(grid, widths=None, sheet=sheet, is_workbook=True)
        return self._grids[sheet]

    def _rows(self, sheet: str) -> list[list[str]]:
        xml = self._xml(sheet)
        # Calamine fills in the whole rectangle, so one stray cell could take all the memory there is.
        last_cell = re.compile(_CELL).match(xml, max(xml.rfind(b'<c r="', 0, max(xml.rfind(b"</c>"), 0)), 0))
        width = max((column_number(each.decode()) for each in set(_WIDE_FILLED_CELL.findall(xml))), default=1)
        check_shape(int(last_cell[2]) if last_cell else 0, width, self._limits)

        values = self._book.get_sheet_by_name(sheet).to_python(skip_empty_area=False)
        rows = [list(map(cell_text, row)) for row in values]
        # Calamine gives both of these as blanks, which would pass for values that are merely missing.
        for pattern, sign, prefix in ((_ERROR, b't="e"', ""), (_UNCALCULATED, b"</f>", "=")):
            for letters, number, text in pattern.findall(xml) if sign in xml else ():
                rows += [[] for _ in range(int(number) - len(rows))]
                row, position = rows[int(number) - 1], column_number(letters.decode())
                row += [""] * (position - len(row))
                row[position - 1] = prefix + text.decode()
        return rows

    def _xml(self, sheet: str) -> bytes:
        """The sheet's part of an xlsx file; nothing for the other kinds."""
        if not self._archive or "xl/workbook.xml" not in self._archive.namelist():
            return b""
        book = ElementTree.fromstring(self._archive.read("xl/workbook.xml"))
        links = ElementTree.fromstring(self._archive.read("xl/_rels/workbook.xml.rels"))
        targets = {link.get("Id"): link.get("Target", "") for link in links}
        for entry in book.iterfind(".//{*}sheet"):
            if entry.get("name") == sheet:
                link_id = next(value for name, value in entry.items() if name.endswith("}id"))
                part = "xl/" + targets[link_id].removeprefix("/").removeprefix("xl/")
                return self._archive.read(part) if part in self._archive.namelist() else b""
        return b""


@contextmanager
def _explaining_damage() -> Iterator[None]:
    try:
        yield
    except (Refusal, KeyboardInterrupt, SystemExit, MemoryError):
        raise
    except BaseException as error:  # A panic in calamine is not an Exception.
        raise Refusal(
            f"the workbook is damaged, cut short or protected by a password ({error})",
            "Open it in a spreadsheet and save it again as xlsx, with no password.",
        ) from error
