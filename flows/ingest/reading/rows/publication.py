"""When a figure for a whole month, quarter or year came out, where its file gives only the period."""

import re
from collections.abc import Mapping

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from flows.common.feeds import MARKET_SERIES
from flows.ingest.reading.grid import distinct
from flows.ingest.reading.known.vocabulary import CURRENCY_CODES
from flows.ingest.reading.shapes.table import Table

Days = NDArray[np.datetime64]
Columns = dict[str, pa.Array]


def dated_by_publication(table: Table, read: Mapping[str, pa.Array]) -> tuple[Columns, dict[str, str]]:
    """The columns to add or replace, and how each came about."""
    feed, layout = table.task.feed.name, table.task.layout
    dated_at = layout.dates_periods_at if layout else None
    if "published_on" in read or not (feed == "macro" or (feed == "rates" and dated_at == "start")):
        return {}, {}
    days = np.asarray(read["date"].to_numpy(zero_copy_only=False), dtype="datetime64[D]")
    last_months = np.full(len(days), np.datetime64("NaT", "M"))
    delays = np.zeros(len(days), np.int64)
    series = read["series" if feed == "macro" else "currency"].fill_null("")
    (names, codes), (_, countries) = distinct(series), distinct(read.get("country", series).fill_null(""))
    groups = np.where(np.isnat(days), -1, codes + len(names) * countries)
    for group in np.unique(groups[groups >= 0]):
        rows = groups == group
        # A market's price on the first of a month may well be that day's own.
        if not dated_at and _is_a_price(names[group % len(names)]):
            continue
        if length := _months_in_period(days[rows], dated_at or "start"):
            last_months[rows] = days[rows].astype("datetime64[M]") + (0 if dated_at == "end" else length - 1)
            delays[rows] = 6 if length == 12 else 1
    if np.isnat(last_months).all():
        return {}, {}
    if feed == "rates":
        ends = pa.array(np.where(np.isnat(last_months), days, _last_days(last_months)), from_pandas=True)
        return {"date": ends}, {"date": "moved to the end of the period that it averages"}
    published = pa.array(_last_days(last_months + delays), from_pandas=True)
    how = "estimated, as a month after the end of each month or quarter, and six months after that of a year"
    return {"published_on": published}, {"published_on": how}


def _is_a_price(series: str) -> bool:
    pair = re.fullmatch(r"(\w{3})[/_ -]?(\w{3})", series.upper())
    return series in MARKET_SERIES or bool(pair and set(pair.groups()) <= set(CURRENCY_CODES))


def _months_in_period(days: Days, dated_at: str) -> int:
    """The length of the periods that one series' dates stand for, or 0 if they are only days."""
    months = np.unique(days.astype("datetime64[M]"))
    if dated_at == "start" and (len(months) == 1 or (days != days.astype("datetime64[M]")).any()):
        return 0
    return min(int(np.gcd.reduce(np.diff(months).astype(np.int64))) or 12, 12)


def _last_days(months: Days) -> Days:
    last_days: Days = (months + 1).astype("datetime64[D]") - 1
    return last_days
