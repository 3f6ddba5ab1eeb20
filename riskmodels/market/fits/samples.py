"""What the fits share: shaping their input, and judging and shaping their results."""

from dataclasses import fields, replace
from typing import TYPE_CHECKING, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from riskmodels.arrays import Booleans, Floats
from riskmodels.market.options import MIN_FIT_POINTS
from riskmodels.status import Flag, Flags, Status, Statuses

if TYPE_CHECKING:
    from _typeshed import DataclassInstance

Fit = TypeVar("Fit", bound="DataclassInstance")

# A fitted scale stops at this share of the sample's own. It gets there only when ties make the
# likelihood unbounded, and the fit is then DEGENERATE.
LOG_SCALE_RANGE = (float(np.log(1e-4)), float(np.log(1e4)))


def as_rows(samples: ArrayLike) -> Floats:
    """One sample or several as a (samples, n) array. Samples of under 10 values raise `ValueError`."""
    rows = np.atleast_2d(np.ascontiguousarray(samples, dtype=np.float64))
    if rows.ndim != 2 or rows.shape[1] < MIN_FIT_POINTS:
        raise ValueError(
            f"expected samples of {MIN_FIT_POINTS} or more values; got shape {np.shape(samples)}"
        )
    return rows


def is_flat(rows: Floats, scale: Floats) -> Booleans:
    """Whether `scale`, a spread of each row, is no more than the rounding of its values."""
    flat: Booleans = np.isnan(scale) | (scale <= 1e-9 * np.abs(rows).max(axis=1))
    return flat


def judge(rows: Floats, degenerate: Booleans, cost: Floats, fewest: int = MIN_FIT_POINTS) -> Statuses:
    """Each row's status, from the first that applies: not finite, too short, degenerate, no finite cost."""
    return np.select(
        [~np.isfinite(rows).all(axis=1), rows.shape[1] < fewest, degenerate, ~np.isfinite(cost)],
        [Status.INVALID_INPUT, Status.INSUFFICIENT_HISTORY, Status.DEGENERATE, Status.NOT_CONVERGED],
        Status.OK,
    ).astype(np.uint8)


def bound_flags(values: Floats, lower: ArrayLike, upper: ArrayLike) -> Flags:
    """AT_BOUND for each row of (samples, parameters) in which a parameter is at a limit."""
    at_bound = np.isclose(values, lower, rtol=1e-6, atol=1e-9) | np.isclose(
        values, upper, rtol=1e-6, atol=1e-9
    )
    return np.where(at_bound.any(axis=1), Flag.AT_BOUND, 0).astype(np.uint32)


def short_sample_flags(n_values: ArrayLike, enough: int) -> Flags:
    return np.where(np.less(n_values, enough), Flag.SHORT_SAMPLE, 0).astype(np.uint32)


def finish(fit: Fit, status: Statuses, samples: ArrayLike) -> Fit:
    """Blank the figures of failed fits, and unwrap the result of a single sample."""
    values = {field.name: getattr(fit, field.name) for field in fields(fit)}
    for value in values.values():
        if value.dtype == np.float64:
            value[status != Status.OK] = np.nan
    return (
        replace(fit, **{name: value[0] for name, value in values.items()}) if np.ndim(samples) == 1 else fit
    )
