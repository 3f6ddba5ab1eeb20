"""Vendors' layouts, which are the files in `layouts/`. docs/file-formats.md says how to add one."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from typing import Any, Literal

from flows.common.feeds import Feed
from flows.ingest.reading.known.vocabulary import KNOWN, folded, known_file
from flows.settings.sources import SourceSettings


@dataclass(frozen=True)
class Layout:
    name: str
    signature: list[str]
    """Patterns, each of which some header must match. With none, code in `vendors` recognises it."""
    feeds: dict[str, dict[str, Any]]
    """Settings as in a [[sources]] entry, but each of `columns` is a list of patterns, the best first.

    `sums` has lists of headers to add up, which apply when the file has them all.
    """
    file_names: list[str] = field(default_factory=list)
    """Patterns whose group is the bank."""
    is_known_by_name: bool = False
    """Its headers are ordinary ones, so the file's name must match too."""
    bank_pattern: str | None = None
    """A pattern whose group is the bank, for an id column that holds more."""
    decimal: str | None = None
    date_order: str | None = None
    """Like `decimal`, it only settles what the file leaves open: a spreadsheet may have saved it again."""
    dates_months_on_the_first: bool = False
    dates_periods_at: Literal["start", "end"] | None = None
    """Where it dates a figure that is of a whole month, quarter or year."""
    scales_shares: bool = False
    """Share counts are in the same multiple as money."""
    writes_splits_as_ratios: bool = False
    """`3:2` is three new shares for two old. Elsewhere it may as well be a bonus of three on two."""
    zero_is_missing: list[str] = field(default_factory=list)
    """Columns that hold 0 where nothing was reported."""
    note: str | None = None

    def columns(self, feed: str) -> dict[str, list[str]]:
        return dict(self.feeds[feed].get("columns", {}))

    def sums(self, feed: str) -> dict[str, list[str | int]]:
        return dict(self.feeds[feed].get("sums", {}))

    def under(self, source: SourceSettings, feed: Feed) -> SourceSettings:
        """The user's settings, with the layout's where those are silent."""
        ours = {
            name: value for name, value in self.feeds[feed.name].items() if name not in ("columns", "sums")
        }
        if source.period_months:
            ours.pop("year_to_date", None)
        if source.year_to_date:
            ours.pop("period_months", None)
        if source.date:
            ours.pop("date_in_name", None)
        if not source.columns.keys().isdisjoint({"rate", "value"}):
            # The user has picked a series, and the layout's currency or unit may be another's.
            ours = {name: value for name, value in ours.items() if self._describes(source, name)}
        settings = ours | source.model_dump(exclude_unset=True)
        settings["missing"] = ours.get("missing", []) + source.missing
        settings["ignore"] = ours.get("ignore", []) + source.ignore
        settings["where"] = {
            header: values
            for header, values in ours.get("where", {}).items()
            if folded(header) not in map(folded, source.where)
        } | source.where
        if isinstance(source.scale, dict) and "scale" in ours:
            scaled = [*feed.items("balance", "income"), *["shares_outstanding"] * self.scales_shares]
            settings["scale"] = dict.fromkeys(scaled, ours["scale"]) | source.scale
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


def layout_named(name: str) -> Layout:
    return next(layout for layout in layouts() if layout.name == name)


def layout_of(
    headers: list[str], feed: str, is_named_like: Callable[[Layout], bool] = lambda _: False
) -> Layout | None:
    # Headers of its own tell a layout better than a file's name does.
    for layout in sorted(layouts(), key=lambda layout: layout.is_known_by_name):
        if (
            feed in layout.feeds
            and layout.signature
            and all(any(matches(pattern, header) for header in headers) for pattern in layout.signature)
            and (not layout.is_known_by_name or is_named_like(layout))
        ):
            return layout
    return None
