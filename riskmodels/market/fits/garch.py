"""GARCH(1,1) with an AR(1) or constant mean and normal or Student errors."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from riskmodels.arrays import Floats
from riskmodels.market.fits.samples import as_rows, bound_flags, finish, is_flat, judge
from riskmodels.market.kernels import garch, newton
from riskmodels.market.kernels.lanes import WIDTH
from riskmodels.market.options import MIN_GARCH_RETURNS, VarOptions
from riskmodels.status import Flags, Statuses

# (lower, upper, reach) of mu, phi, omega, alpha and b, in units of the residual variance. Those of omega
# are arch's. Alpha stops short of 1, where b = beta / (1 - alpha) would lose its meaning.
BOX = [(-10.0, 10.0, 0.5), (-1.0, 1.0, 0.3), (1e-8, 10.0, 1.0), (0.0, 1 - 1e-6, 0.3), (0.0, 1.0, 0.3)]

# (omega, alpha, beta), one near each kind of peak that a year of returns can have.
STARTS = np.array(
    [
        [0.35, 0.05, 0.6],  # mild clusters
        [0.065, 0.0, 0.95],  # a variance that soon settles, with long clusters nearby
        [1e-4, 0.0, 0.995],  # a variance that only drifts from the backcast
        [0.9, 0.1, 0.0],  # no memory beyond a day
        [0.05, 0.6, 0.39],  # a few shocks dominate
    ]
)
START_DOF = 6.0


@dataclass(frozen=True)
class GarchFit:
    """The result of `fit_garch`: numbers for one sample, and arrays for several. NaN unless `status` is OK.

    Attributes:
        mu, phi, omega, alpha, beta: The parameters, for returns in their own unit.
        dof: Student's degrees of freedom. Infinite for normal errors.
        next_mean, next_vol: The mean and standard deviation of the next day's return.
        residuals: Standardised, e / sqrt(h), with days on the last axis. An AR(1) mean has none for the
            first day.
    """

    mu: Floats
    phi: Floats
    omega: Floats
    alpha: Floats
    beta: Floats
    dof: Floats
    log_likelihood: Floats
    next_mean: Floats
    next_vol: Floats
    residuals: Floats
    status: Statuses
    flags: Flags


@np.errstate(all="ignore")
def fit_garch(
    returns: ArrayLike,
    errors: Literal["normal", "t"] = "normal",
    mean: Literal["ar1", "constant"] = "ar1",
    start: Literal["backcast", "mean_square"] = "backcast",
    dof_bounds: tuple[float, float] = VarOptions.dof_bounds,
) -> GarchFit:
    """Fit r[t] = mu + phi r[t-1] + e[t], h[t] = omega + alpha e[t-1]^2 + beta h[t-1], alpha + beta <= 1.

    The recursion starts from arch's backcast (the first 75 squared least-squares residuals, weighted by
    0.94^t) or, for a constant mean, from the mean square of e itself. Fewer than 100 returns are
    INSUFFICIENT_HISTORY.

    Args:
        returns: Oldest first, as (n,) or (samples, n), in any unit. A sample with NaN is INVALID_INPUT.
        errors: The distribution of e / sqrt(h): normal, or Student's t with unit variance.
        mean: "constant" holds phi at 0.
        start: The first variance, as above. "mean_square" needs a constant mean.
        dof_bounds: Range of Student's degrees of freedom.
    """
    if errors not in ("normal", "t") or (mean, start) not in (
        ("ar1", "backcast"),
        ("constant", "backcast"),
        ("constant", "mean_square"),
    ):
        raise ValueError(f"no GARCH has errors={errors!r}, mean={mean!r} and start={start!r}")
    rows = as_rows(returns)
    centre = rows.mean(axis=1)
    series = rows - centre[:, None]
    box = BOX + [(1 / dof_bounds[1], 1 / dof_bounds[0], 0.15)] * (errors == "t")
    if mean == "ar1":
        slope, squares = _least_squares(series)
    else:
        slope, squares = np.zeros(len(rows)), series**2
        series = np.pad(series, ((0, 0), (1, 0)))  # a lag for the first day, which phi = 0 ignores
        box[garch.PHI] = (0.0, 0.0, 1.0)
    variance = squares.mean(axis=1)
    unit = np.sqrt(variance)
    series /= unit[:, None]
    follows_mean = start == "mean_square"
    backcast = np.ones(len(rows)) if follows_mean else _backcast(squares) / variance

    found = _search(series, slope, backcast, follows_mean, box)
    mu, phi, omega, alpha, b = found.T[: garch.DOF]
    beta, cost = (1 - alpha) * b, found[:, -1]
    shocks = series[:, 1:] - mu[:, None] - phi[:, None] * series[:, :-1]
    variances = np.empty_like(series)
    garch.filter_variance(
        shocks, np.column_stack((omega, alpha, beta)), backcast + follows_mean * mu**2, variances
    )
    lower, upper, _ = np.array(box[garch.OMEGA :]).T
    status = judge(rows, is_flat(rows, unit), cost, MIN_GARCH_RETURNS)
    fit = GarchFit(
        mu=unit * mu + centre * (1 - phi),
        phi=phi,
        omega=variance * omega,
        alpha=alpha,
        beta=beta,
        dof=1 / found[:, garch.DOF] if errors == "t" else np.full(len(rows), np.inf),
        log_likelihood=-cost - shocks.shape[1] * np.log(unit),
        next_mean=centre + unit * (mu + phi * series[:, -1]),
        next_vol=unit * np.sqrt(variances[:, -1]),
        residuals=shocks / np.sqrt(variances[:, :-1]),
        status=status,
        flags=bound_flags(found[:, garch.OMEGA : -1], lower, upper),
    )
    return finish(fit, status, returns)


def _least_squares(series: Floats) -> tuple[Floats, Floats]:
    """The slope and squared residuals of each day regressed on the day before."""
    lag, day = (part - part.mean(axis=1, keepdims=True) for part in (series[:, :-1], series[:, 1:]))
    slope = (lag * day).sum(axis=1) / (lag * lag).sum(axis=1)
    return slope, (day - slope[:, None] * lag) ** 2


def _backcast(squares: Floats) -> Floats:
    early = squares[:, :75]
    weights = 0.94 ** np.arange(early.shape[1])
    backcast: Floats = (early * weights).sum(axis=1) / weights.sum()
    return backcast


def _search(
    series: Floats, slope: Floats, backcast: Floats, follows_mean: bool, box: list[tuple[float, float, float]]
) -> Floats:
    starts = np.zeros((len(series), len(STARTS), garch.SIZE))
    starts[..., garch.PHI] = slope[:, None]
    starts[..., garch.OMEGA : garch.DOF] = STARTS
    starts[..., garch.BETA] /= 1 - starts[..., garch.ALPHA]
    starts[..., garch.DOF] = 1 / START_DOF
    days, table, jobs = garch.new_workspace(series.shape[1])
    table[garch.MEAN_WEIGHT] = follows_mean
    found = np.empty((len(series), len(box) + 1))
    garch.fit(series, backcast, starts, days, table, jobs, newton.new_searches(WIDTH, box), found)
    return found
