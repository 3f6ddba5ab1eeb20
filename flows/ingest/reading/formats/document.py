"""A file that has been opened, whatever its format."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from flows.ingest.reading.grid import Grid


@dataclass(frozen=True)
class Document:
    kind: str
    """For the notes on how the file was read, such as `UTF-8 text separated by commas`."""
    grid: Callable[[str | None], Grid]
    sheets: dict[str, bool] = field(default_factory=dict)
    """Whether each sheet of a workbook is visible. JSON's lists count as sheets, the likeliest first."""
    guessed_encoding: str | None = None
    """Set when the code page is too doubtful for text in it to be stored."""
    json: Any = None
    caveat: str | None = None
    """What the file is known to lack."""
