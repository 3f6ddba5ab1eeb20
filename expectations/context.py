"""What a suite must be told about its feed and the workspace."""

from dataclasses import dataclass
from datetime import date


@dataclass(frozen=True)
class FeedContext:
    key: tuple[str, ...]
    requirement: str
    """The required columns, in words."""
    n_required: int
    never_negative: tuple[str, ...]
    known_banks: list[str] | None
    """None when there is no banks feed, so that any id will do."""
    balance_tolerance: float
    min_rate: float
    max_rate: float
    max_minority_share: float = 0
    latest_date: date = date.max
