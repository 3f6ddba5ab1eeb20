"""Which [[sources]] entries apply to a file."""

import hashlib
import json
from collections.abc import Sequence
from fnmatch import fnmatchcase
from typing import Any

from flows.common.catalog import statement_items
from flows.ingest.reading.values.text import tidy
from flows.settings.sources import SourceSettings

_KEY_SETTINGS = ("bank", "currency", "country", "series", "share_class", "scope")


def name_matches(pattern: str, name: str) -> bool:
    """Only * and ? are wildcards, because names have brackets in them."""
    return fnmatchcase(tidy(name).casefold(), tidy(pattern).casefold().replace("[", "[[]"))


def feed_for(source: SourceSettings, file_name: str) -> str | None:
    """The feed as which the entry has a file read, if it is about a file such as `feeds/prices/a.csv`."""
    *_, folder, name = file_name.split("/")
    if not name_matches(source.name_pattern, name):
        return None
    if source.folder:
        return (source.feed or folder) if source.folder == folder else None
    return folder if source.feed in (None, folder) else None


def entries_for(sources: list[SourceSettings], file_name: str, feed: str) -> list[SourceSettings]:
    """One entry for each table to be read from the file.

    An entry that names a sheet, columns, a quantity or rows picks out a table. The others give defaults for
    all of the file's tables, and of two that disagree the later is used. Two entries of one pattern that read
    an item from different columns are both read, as where each bank fills in one of the two.
    """
    defaults: dict[str, Any] = {}
    tables: dict[tuple[str | None, ...], dict[str, Any]] = {}
    patterns: dict[tuple[str | None, ...], str] = {}
    for source in sources:
        if feed_for(source, file_name) != feed:
            continue
        given = source.model_dump(exclude_unset=True, exclude={"file", "feed"})
        # A filter by itself narrows every table. With a key of its own, it picks the rows of that key.
        has_own_rows = source.where and any(getattr(source, name) for name in _KEY_SETTINGS)
        if source.sheet or source.columns or source.quantity or has_own_rows:
            identity = (
                source.sheet,
                source.quantity,
                *(getattr(source, name) for name in _KEY_SETTINGS),
                json.dumps(source.where, sort_keys=True),
            )
            table = tables.setdefault(identity, {})
            if patterns.get(identity) == source.file and _renames(table, source):
                tables[*identity, str(len(tables))] = dict(table)
            patterns[identity] = source.file
            table |= given | {"columns": table.get("columns", {}) | source.columns}
        else:
            defaults |= given
    return [
        SourceSettings.model_validate({"file": "*"} | defaults | table) for table in tables.values() or [{}]
    ]


def _renames(table: dict[str, Any], source: SourceSettings) -> bool:
    return any(
        table["columns"].get(item, name) != name
        for item, name in source.columns.items()
        if item in statement_items()
    )


def digest_of(entries: list[SourceSettings], mappings: Sequence[str] = ()) -> str:
    """`mappings` are the digests of those that the entries name."""
    settings = [*(entry.model_dump(mode="json", exclude_defaults=True) for entry in entries), *mappings]
    return hashlib.sha256(json.dumps(settings, sort_keys=True).encode()).hexdigest()[:16]
