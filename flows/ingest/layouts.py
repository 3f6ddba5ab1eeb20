"""Vendors' layouts, which are the files in `known/layouts`. docs/file-formats.md says how to add one."""

import re
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from flows.ingest.vocabulary import KNOWN, known_file
from flows.settings.sources import SourceSettings


@dataclass(frozen=True)
class Layout:
    name: str
    signature: list[str]
    """Patterns, each of which some header must match."""
    feeds: dict[str, dict[str, Any]]
    """Settings as in a [[sources]] entry, but each of `columns` is a list of patterns, the best first."""
    file_names: list[str] = field(default_factory=list)
    """Patterns whose group is the bank."""
    bank_pattern: str | None = None
    """A pattern whose group is the bank, for an id column that holds more."""
    decimal: str | None = None
    date_order: str | None = None
    """Like `decimal`, it only settles what the file leaves open: a spreadsheet may have saved it again."""
    note: str | None = None

    def columns(self, feed: str) -> dict[str, list[str]]:
        return dict(self.feeds[feed].get("columns", {}))

    def under(self, source: SourceSettings, feed: str) -> SourceSettings:
        """The user's settings, with the layout's where those are silent."""
        ours = {name: value for name, value in self.feeds[feed].items() if name != "columns"}
        if source.period_months:
            ours.pop("year_to_date", None)
        if not source.columns.keys().isdisjoint({"rate", "value"}):
            # The user has picked a series, and the layout's currency or unit may be another's.
            ours = {name: value for name, value in ours.items() if self._describes(source, name)}
        settings = ours | source.model_dump(exclude_unset=True)
        settings["missing"] = ours.get("missing", []) + source.missing
        if isinstance(source.scale, dict) and "scale" in ours:
            settings["scale"] = dict.fromkeys(self.columns(feed), ours["scale"]) | source.scale
        return SourceSettings.model_validate(settings)

    def _describes(self, source: SourceSettings, setting: str) -> bool:
        picked = str(source.columns.get("rate") or source.columns.get("value"))
        return setting != "quantity" and any(matches(pattern, picked) for pattern in self.signature)


def matches(pattern: str, header: str) -> bool:
    return re.fullmatch(pattern, header, re.IGNORECASE) is not None


@cache
def layouts() -> tuple[Layout, ...]:
    paths = sorted((KNOWN / "layouts").glob("*.toml"))
    return tuple(Layout(**entry) for path in paths for entry in known_file(path)["layout"])


def layout_of(headers: list[str], feed: str) -> Layout | None:
    for layout in layouts():
        if feed in layout.feeds and all(
            any(matches(pattern, header) for header in headers) for pattern in layout.signature
        ):
            return layout
    return None
