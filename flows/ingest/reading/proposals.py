"""Trying the settings that a refusal suggests, so that none is proposed that would fail or load nonsense."""

import tomllib
from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any

import numpy as np
import pyarrow as pa
from pydantic import ValidationError

from flows.common.feeds import BALANCE_SHEET_TOTALS, Feed
from flows.ingest.reading.grid import is_given
from flows.ingest.reading.refusal import Refusal
from flows.ingest.reading.values.numbers import Floats
from flows.settings.sources import SourceSettings

Read = Callable[[list[SourceSettings]], pa.Table]

# Each trial reads the file again.
MOST_TRIALS = 8
_MOST_ODD_ROWS = 0.2
_RANGES = {"rate": (-0.1, 1), "close": (1e-12, np.inf), "spread_bp": (0.1, 1e5), "split_ratio": (1e-6, 1e4)}


def proposal(refusal: Refusal, entries: list[SourceSettings], feed: Feed, read: Read) -> str | None:
    """The lines of an entry with which the file loads, through any further refusals that have a setting."""

    def trials(last: Refusal, lines: list[str]) -> Iterator[list[str] | None]:
        for setting in last.settings:
            if setting in lines:
                continue
            tried = [*lines, setting]
            try:
                rows = read([_with(entry, tried) for entry in entries])
            except ValidationError:
                yield None
            except Refusal as further:
                yield None
                yield from trials(further, tried)
            else:
                yield tried if _makes_sense(rows, feed, _merged({}, tried)) else None

    found = next(filter(None, islice(trials(refusal, []), MOST_TRIALS)), None)
    return _as_one_entry(found) if found else None


def _merged(settings: dict[str, Any], lines: list[str]) -> dict[str, Any]:
    for line in lines:
        for name, value in tomllib.loads(line).items():
            is_addition = isinstance(value, dict | list) and type(value) is type(settings.get(name))
            if is_addition:
                value = settings[name] | value if isinstance(value, dict) else settings[name] + value
            settings = settings | {name: value}
    return settings


def _with(entry: SourceSettings, lines: list[str]) -> SourceSettings:
    return SourceSettings.model_validate(_merged(entry.model_dump(exclude_unset=True), lines))


def _as_one_entry(settings: list[str]) -> str:
    """TOML takes each name once, so two tables or lists of one name become one."""
    lines: dict[str, str] = {}
    for line in (line for setting in settings for line in setting.splitlines()):
        name, _, value = line.partition(" = ")
        before = lines.get(name, "").partition("  # ")[0]
        is_addition = value[0] in "{[" and before[:1] == value[0]
        lines[name] = f"{before[:-1].rstrip()}, {value[1:].lstrip()}" if is_addition else value
    return "\n".join(f"{name} = {value}" for name, value in lines.items())


def _makes_sense(rows: pa.Table, feed: Feed, settings: dict[str, Any]) -> bool:
    """Whether most rows are readable, nearly all lie in range, and any totals that it names balance."""

    def numbers(column: str) -> Floats:
        return (
            np.asarray(rows[column].to_numpy()) if column in rows.column_names else np.full(len(rows), np.nan)
        )

    is_bad, is_odd = is_given(rows["defect"]), np.zeros(len(rows), dtype=bool)
    for column in feed.key:
        is_bad |= ~is_given(rows[column])
    for column, (low, high) in _RANGES.items():
        is_odd |= (numbers(column) < low) | (numbers(column) > high)
    if not settings.get("columns", {}).keys().isdisjoint(BALANCE_SHEET_TOTALS):
        assets, liabilities, equity = map(numbers, BALANCE_SHEET_TOTALS)
        is_odd |= (
            (equity > assets)
            | (liabilities > 2 * assets)
            | (np.abs(assets - liabilities - equity) > 0.1 * assets)
        )
    return len(rows) > 0 and bool(is_bad.mean() <= 0.5 and is_odd.mean() <= _MOST_ODD_ROWS)
