"""The generalised extreme value and generalised Pareto distributions.

A positive shape xi is a heavy tail, as in Coles; SciPy's `genextreme` has the opposite sign.
A fit on fewer than 20 maxima or excesses is flagged SHORT_SAMPLE.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from riskmodels.arrays import Floats, Integers
from riskmodels.market.fits.samples import (
    LOG_SCALE_RANGE,
    as_rows,
    bound_flags,
    finish,
    is_flat,
    judge,
    short_sample_flags,
)
from riskmodels.market.kernels import extremes, newton
from riskmodels.market.options import MIN_FIT_POINTS, VarOptions
from riskmodels.status import Flags, Statuses

# (location, log scale, xi) for a light and a heavy tail: a small sample can have a peak near each.
# The GEV's are in standard deviations from the mean, and the GPD's in units of the mean excess.
GEV_STARTS = np.array([[-0.4, -0.1, -0.1], [-0.5, -0.7, 0.6]])
GPD_STARTS = np.array([[0.0, 0.1, -0.1], [0.0, -0.9, 0.7]])
# From 10 simulated extremes, a shape of 0.2 is estimated anywhere between its bounds.
ENOUGH_EXTREMES = 20


@dataclass(frozen=True)
class GevFit:
    """The result of `fit_gev`. `location` and `scale` are in the data's unit, and xi > 0 is a heavy tail."""

    location: Floats
    scale: Floats
    xi: Floats
    log_likelihood: Floats
    status: Statuses
    flags: Flags


@dataclass(frozen=True)
class GpdFit:
    """The result of `fit_gpd`. `scale` is in the data's unit, and `n_excesses` counts the losses fitted."""

    scale: Floats
    xi: Floats
    n_excesses: Integers
    log_likelihood: Floats
    status: Statuses
    flags: Flags


@np.errstate(all="ignore")
def fit_gev(maxima: ArrayLike, xi_bounds: tuple[float, float] = VarOptions.xi_bounds) -> GevFit:
    """Fit P(X <= x) = exp(-(1 + xi (x - location)/scale)^(-1/xi)).

    `maxima` holds each block's largest loss, as (n,) or (samples, n). A sample with NaN is INVALID_INPUT.
    A shape that ends on one of `xi_bounds` is flagged AT_BOUND.
    """
    rows = as_rows(maxima)
    n = rows.shape[1]
    centre, unit = rows.mean(axis=1), rows.std(axis=1)
    location, log_scale, xi, cost = _search(
        (rows - centre[:, None]) / unit[:, None], np.full(len(rows), n), xi_bounds, is_gev=True
    )
    status = judge(rows, is_flat(rows, unit) | (log_scale <= LOG_SCALE_RANGE[0]), cost)
    fit = GevFit(
        location=centre + unit * location,
        scale=unit * np.exp(log_scale),
        xi=xi,
        log_likelihood=-cost - n * np.log(unit),
        status=status,
        flags=bound_flags(xi[:, None], *xi_bounds) | short_sample_flags(n, ENOUGH_EXTREMES),
    )
    return finish(fit, status, maxima)


@np.errstate(all="ignore")
def fit_gpd(
    losses: ArrayLike, threshold: ArrayLike, xi_bounds: tuple[float, float] = VarOptions.xi_bounds
) -> GpdFit:
    """Fit P(X - threshold > y) = (1 + xi y/scale)^(-1/xi) to the losses above the threshold.

    `losses` is the whole sample with losses positive, as (n,) or (samples, n), and `threshold` is one number
    or one a sample. NaN in either is INVALID_INPUT, and fewer than 10 losses above the threshold are
    DEGENERATE. A shape that ends on one of `xi_bounds` is flagged AT_BOUND.
    """
    rows = as_rows(losses)
    thresholds = np.asarray(threshold, dtype=np.float64).reshape(-1, 1)
    excesses = rows - thresholds
    # A tie at a price limit can sit above the threshold by rounding alone, and is no excess.
    above = excesses > 1e-9 * np.abs(thresholds)
    counts = above.sum(axis=1)
    unit = np.where(above, excesses, 0).sum(axis=1) / counts
    packed = np.zeros((len(rows), counts.max(initial=0)))
    packed[np.arange(packed.shape[1]) < counts[:, None]] = excesses[above]
    _, log_scale, xi, cost = _search(packed / unit[:, None], counts, xi_bounds, is_gev=False)
    status = judge(excesses, (counts < MIN_FIT_POINTS) | (log_scale <= LOG_SCALE_RANGE[0]), cost)
    fit = GpdFit(
        scale=unit * np.exp(log_scale),
        xi=xi,
        n_excesses=counts,
        log_likelihood=-cost - counts * np.log(unit),
        status=status,
        flags=bound_flags(xi[:, None], *xi_bounds) | short_sample_flags(counts, ENOUGH_EXTREMES),
    )
    return finish(fit, status, losses)


def _search(rows: Floats, counts: Integers, xi_bounds: tuple[float, float], is_gev: bool) -> Floats:
    location = (-np.inf, np.inf, 0.5) if is_gev else (0.0, 0.0, 1.0)
    search = newton.new_searches(1, [location, (*LOG_SCALE_RANGE, 1.0), (*xi_bounds, 0.3)])[0]
    found = np.empty((len(rows), 4))
    extremes.fit(rows, counts, is_gev, GEV_STARTS if is_gev else GPD_STARTS, search, found)
    return found.T
