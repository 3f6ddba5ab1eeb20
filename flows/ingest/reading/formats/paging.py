"""Replies that come a page at a time, and say how many records there are in all."""

from dataclasses import dataclass
from typing import Any

_TOTALS = ("total", "count", "total_count", "totalCount", "total-count", "total_records", "totalResults")
_DETAILS = ("meta", "pagination", "paging")
# The largest page of FDIC BankFind, which echoes a limit only if it was given one, and of FRED.
_MOST_OF_FDIC, _MOST_OF_FRED = 10_000, 100_000


@dataclass(frozen=True)
class Page:
    records: list[Any]
    """The reply's own list, so that adding to it adds to the reply."""
    total: int
    is_chosen: bool = False
    """The request asked for just these, by an offset or by a limit below the service's largest."""
    largest: int | None = None
    """The most that the service gives at once, if its pages go by `offset` and `limit`."""
    is_numbered: bool = False
    """Its pages go by `page`."""

    @property
    def is_incomplete(self) -> bool:
        return len(self.records) < self.total

    @property
    def counts(self) -> str:
        return f"it holds {len(self.records):,} of the {self.total:,} records that it counts"


def page_of(reply: Any) -> Page | None:
    match reply:
        case {"meta": {"total": int(total), "parameters": dict(asked)}, "data": list(records)}:
            return Page(records, total, _is_chosen(asked, len(records), _MOST_OF_FDIC), _MOST_OF_FDIC)
        case {"count": int(total), "observations": list(records)}:
            return Page(records, total, _is_chosen(reply, len(records), _MOST_OF_FRED), _MOST_OF_FRED)
        case [{"pages": _, "total": total, "page": page}, list(records)] if _whole(total):  # The World Bank.
            return Page(records, _whole(total), _whole(page) > 1, is_numbered=True)
        case dict():
            lists = [
                each
                for each in reply.values()
                if isinstance(each, list) and each and isinstance(each[0], dict)
            ]
            places = [reply, *(reply[name] for name in _DETAILS if isinstance(reply.get(name), dict))]
            totals = [_whole(place[name]) for place in places for name in _TOTALS if name in place]
            if len(lists) == 1 and totals:
                return Page(lists[0], max(totals))
    return None


def _whole(value: object) -> int:
    return int(str(value)) if str(value).isascii() and str(value).isdecimal() else 0


def _is_chosen(asked: dict[str, Any], n_records: int, largest: int) -> bool:
    return _whole(asked.get("offset")) > 0 or 0 < n_records == _whole(asked.get("limit")) < largest
