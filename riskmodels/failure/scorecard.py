"""A hazard model that is additive in log-odds, with one monotone piecewise-linear curve for each driver."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from riskmodels.arrays import Floats
from riskmodels.failure.drivers import YEARS_AHEAD


@dataclass(frozen=True)
class Curve:
    """What one driver adds to the log-odds of failing in each coming year, having survived until then."""

    knots: Floats
    """Values of the driver, from the safest to the riskiest."""
    median: float
    """The driver's median in the fitted data."""
    log_odds: Floats
    """By (year ahead, knot). It is 0 at the median."""
    if_unknown: Floats | None = None
    """What the driver is expected to add where it is unknown, by (year ahead, knot of the first driver).

    A bank with little equity tends to have bad loans too, so equity counts for more where they are not
    reported. This keeps a missing item from being evidence either way. The first driver has none.
    """
    unknown_sd: float = 0.0
    """Standard deviation of what the driver adds in the first year, about that expectation."""

    def __post_init__(self) -> None:
        steps = np.diff(self.knots)
        if self.knots.ndim != 1 or not steps.size or not ((steps > 0).all() or (steps < 0).all()):
            raise ValueError("a curve needs two or more knots that only rise or only fall")
        if not np.isfinite([self.median, self.unknown_sd]).all():
            raise ValueError("median and unknown_sd must be finite")
        if self.log_odds.shape != (YEARS_AHEAD, len(self.knots)):
            raise ValueError(f"log_odds needs {YEARS_AHEAD} rows, each with one number for each knot")
        for table in (self.log_odds, self.if_unknown):
            if table is not None and not ((np.abs(table) < 40).all() and (np.diff(table) >= 0).all()):
                raise ValueError("log-odds must lie within ±40, and must not fall from one knot to the next")


@dataclass(frozen=True)
class Reading:
    """A scorecard's result for some banks. It is NaN for those whose first driver is unknown."""

    log_odds: Floats
    """By (year ahead, bank)."""
    base: Floats
    """The first year's log-odds of a bank that has the same drivers known, and is at the median of each."""
    contributions: dict[str, Floats]
    """What each driver adds to that. NaN where it is unknown."""
    variance: Floats
    """Of the log-odds, from the error of the fit and from the unknown drivers."""


@dataclass(frozen=True)
class Scorecard:
    intercept: Floats
    """Log-odds of a bank that is at the median of every driver, for each year ahead."""
    curves: Mapping[str, Curve]
    """By driver. The first is required, and the others may be unknown."""
    n_failures: int
    """Failures behind the fit, which set its standard error."""

    def __post_init__(self) -> None:
        if self.intercept.shape != (YEARS_AHEAD,) or not (np.abs(self.intercept) < 40).all():
            raise ValueError(f"the intercept needs {YEARS_AHEAD} numbers within ±40")
        if not self.curves or self.n_failures < 1:
            raise ValueError("a scorecard needs a curve, and at least one failure behind it")
        first, *others = self.curves.values()
        for curve in others:
            if curve.if_unknown is None or curve.if_unknown.shape != first.log_odds.shape:
                raise ValueError("if_unknown must have the shape of the first driver's log_odds")

    def read(self, drivers: Mapping[str, Floats]) -> Reading:
        """`drivers` has an array for each of the curves, with NaN for an unknown value."""
        (first_name, first), *others = self.curves.items()
        rows = np.flatnonzero(np.isfinite(drivers[first_name]))
        first_values = drivers[first_name][rows]
        by_first = along(first_values, first.knots, first.log_odds)
        by_others = np.zeros_like(by_first)
        contributions = {name: np.full(len(drivers[first_name]), np.nan) for name in self.curves}
        # A smoothed curve costs about as much precision as two free parameters.
        variance = np.full(len(drivers[first_name]), (1 + 2 * len(self.curves)) / self.n_failures)
        base = np.full(len(variance), self.intercept[0])
        for name, curve in others:
            assert curve.if_unknown is not None
            values = drivers[name][rows]
            known = np.isfinite(values)
            own = along(values[known], curve.knots, curve.log_odds)
            by_others[:, known] += own
            by_first[:, ~known] += along(first_values[~known], first.knots, curve.if_unknown)
            contributions[name][rows[known]] = own[0]
            variance[rows[~known]] += curve.unknown_sd**2
            base[rows[~known]] += along(np.array([first.median]), first.knots, curve.if_unknown)[0]
        contributions[first_name][rows] = self.intercept[0] + by_first[0] - base[rows]
        log_odds = np.full((YEARS_AHEAD, len(drivers[first_name])), np.nan)
        log_odds[:, rows] = self.intercept[:, None] + by_first + by_others
        return Reading(log_odds, base, contributions, variance)


def along(values: Floats, knots: Floats, heights: Floats) -> Floats:
    """Each row of `heights`, interpolated at the values."""
    order = np.argsort(knots)
    return np.array([np.interp(values, knots[order], row[order]) for row in heights])
