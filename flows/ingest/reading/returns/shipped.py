"""The forms whose mappings are shipped, and telling whether a file is one of them."""

import re
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

from flows.ingest.reading.entries import name_matches
from flows.ingest.reading.formats.document import Document
from flows.ingest.reading.grid import Grid
from flows.ingest.reading.known.vocabulary import folded, known_file
from flows.ingest.reading.refusal import NotThisFeed

FORMS = Path(__file__).parent / "forms"
_TOP_ROWS, _LEFT_COLUMNS, _MOST_ROWS = 10, 6, 300


@dataclass(frozen=True)
class Form:
    name: str
    title: str
    signature: list[str]
    settings: dict[str, Any]
    unless: list[str] = field(default_factory=list)
    sheets: list[str] = field(default_factory=list)

    @property
    def path(self) -> Path:
        return FORMS / f"{self.name}.csv"


@cache
def shipped_forms() -> dict[str, Form]:
    return {name: Form(name, **form) for name, form in known_file(FORMS / "forms.toml").items()}


def form_of(document: Document) -> Form | None:
    starts: dict[str | None, str] = {}
    for form in shipped_forms().values():
        found = [[name for name in document.sheets if name_matches(pattern, name)] for pattern in form.sheets]
        if not all(found):
            continue
        sheet = found[0][0] if found else next(iter(document.sheets), None)
        if sheet not in starts:
            try:
                starts[sheet] = _start_of(document.grid(sheet))
            except NotThisFeed:
                starts[sheet] = ""
        has = [bool(re.search(f"(?m)^({each})$", starts[sheet])) for each in (*form.signature, *form.unless)]
        if all(has[: len(form.signature)]) and not any(has[len(form.signature) :]):
            return form
    return None


def _start_of(grid: Grid) -> str:
    """The top rows and the left columns, with one folded cell on each line."""
    lengths = (_MOST_ROWS if at < _LEFT_COLUMNS else _TOP_ROWS for at in range(len(grid.columns)))
    cells = {cell for column, n in zip(grid.columns, lengths, strict=True) for cell in column[:n].to_pylist()}
    return "\n".join(folded(cell) for cell in cells if not cell[-1:].isdigit() or not cell[0].isdigit())
