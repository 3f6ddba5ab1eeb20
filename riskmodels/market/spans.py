"""Daily forecasts beside their outcomes, and totals over many spans of days at once."""

from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from riskmodels.arrays import Floats, Integers

Number = TypeVar("Number", bound=np.number[Any])


def as_days(level: float, *series: ArrayLike) -> list[Floats]:
    """The series as float arrays. Raise `ValueError` unless they have one length and 0 < `level` < 1."""
    if not 0 < level < 1:
        raise ValueError(f"level must be between 0 and 1; got {level!r}")
    days = [np.asarray(values, dtype=np.float64) for values in series]
    if any(values.ndim != 1 or values.shape != days[0].shape for values in days):
        raise ValueError(f"daily series must have one length; got shapes {[values.shape for values in days]}")
    return days


def as_positions(name: str, values: ArrayLike, last: int) -> Integers:
    """A list of positions as integers. Raise `ValueError`, citing `name`, unless each is from 0 to `last`."""
    positions = np.asarray(values)
    if positions.ndim != 1 or (
        positions.size and (positions.dtype.kind not in "iu" or positions.min() < 0 or positions.max() > last)
    ):
        raise ValueError(f"{name} must be a list of whole positions from 0 to {last}")
    return positions.astype(np.int64)


def span_totals(
    daily: NDArray[Any], starts: Integers, stops: Integers, dtype: type[Number]
) -> NDArray[Number]:
    """The sum of `daily[start:stop]` for each span. Days after a span cannot change even its rounding."""
    if daily.dtype == np.bool_:
        days = np.flatnonzero(daily)
        return np.subtract(days.searchsorted(stops), days.searchsorted(starts), dtype=dtype)
    running = np.zeros(len(daily) + 1, dtype)
    np.cumsum(daily, out=running[1:])
    return np.subtract(running[stops], running[starts], dtype=dtype)
