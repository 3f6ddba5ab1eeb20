"""Compiled fits of asset volatility to windows of equity values.

Each day's money is measured in that day's discounted debt K = F e^(-rT), so no fit sees a currency
unit. With e = E/K, v = V/K and w = s sqrt(T), equity is the call

    e = v N(d1) - N(d1 - w),    d1 = ln(v)/w + w/2.

Both estimators are roots in ln s of a function that is positive for small s and negative for large
s, so they share one bracketing solver. All compiled code stays in this file, because numba's cache
does not notice a change to a function that is called from another.
"""

import math

import numpy as np

from riskmodels.arrays import Floats, Integers
from riskmodels.compiling import compiled
from riskmodels.status import Status, Statuses

# Columns of the kernel's output.
N_FIGURES = 8
FLAT_SHARE, ASSETS_TO_DEBT, ASSET_VOL, DRIFT, DD, LOG_VOL_SE, DD_LOWER, DD_UPPER = range(N_FIGURES)

_OK = int(Status.OK)
_STALE_PRICES = int(Status.STALE_PRICES)
_INVALID_INPUT = int(Status.INVALID_INPUT)
_NOT_CONVERGED = int(Status.NOT_CONVERGED)
_DEGENERATE = int(Status.DEGENERATE)

_MAX_STEPS = 100
_LOG_VOL_TOLERANCE = 1e-11
_CURVATURE_STEP = 1e-3
# Moves smaller than this are rounding error, not trading.
_NO_MOVE = 1e-12
# Below this standard deviation a step, rounding error is a visible share of the returns.
_MIN_STEP_VOL = 1e-9


@compiled
def _normal_cdf(x: float) -> float:
    return 0.5 * math.erfc(-x / math.sqrt(2.0))


@compiled
def _implied_assets(equity: float, width: float, guess: float) -> float:
    """The v whose call is worth `equity`, by Newton's method; NaN if it is not found.

    The call is convex and v <= 1 + e, so from the first step on v falls steadily to the root.
    """
    ceiling = 1.0 + equity
    assets = guess
    for _ in range(_MAX_STEPS):
        d1 = math.log(assets) / width + 0.5 * width
        delta = _normal_cdf(d1)
        following = (equity + _normal_cdf(d1 - width)) / delta
        if not following < ceiling:
            following = ceiling
        # The error left is of the order of step^2 / w, which is then below rounding.
        if abs(following - assets) <= (1e-8 * width + 1e-15) * following:
            return following
        assets = following
    return math.nan


@compiled
def _condition(
    log_vol: float, path: Floats, assets: Floats, horizon: float, step: float, likelihood: bool
) -> float:
    """The function whose root is the estimate. Overwrites `assets`, which seeds the next call.

    `path` holds e and ln K by day. With R the n log returns of V, the iterative condition is
    ln(sd(R) / sqrt(step)) - ln s. The likelihood's is the derivative in ln s of the profile
    log-likelihood, over n. With h = phi(d1)/N(d1), it uses d ln V / d ln s = -w h and
    d d1 / d ln s = -(h + d2).
    """
    vol = math.exp(log_vol)
    width = vol * math.sqrt(horizon)
    n = len(assets) - 1
    mean = squares = cross = jacobian = last_level = last_slope = slope = 0.0
    mean_slope_change = 0.0
    for day in range(n + 1):
        assets[day] = _implied_assets(path[day, 0], width, assets[day])
        log_assets = math.log(assets[day])
        level = log_assets + path[day, 1]
        if likelihood:
            d1 = log_assets / width + 0.5 * width
            hazard = math.exp(-0.5 * d1 * d1) / (math.sqrt(2.0 * math.pi) * _normal_cdf(d1))
            slope = -width * hazard
            if day > 0:
                jacobian += hazard * (hazard + d1)
        if day > 0:
            # Welford's updates, which lose no digits when the mean is large beside the spread.
            surprise = level - last_level - mean
            mean += surprise / day
            mean_slope_change += (slope - last_slope - mean_slope_change) / day
            squares += surprise * (level - last_level - mean)
            cross += surprise * (slope - last_slope - mean_slope_change)
        last_level, last_slope = level, slope
    if likelihood:
        return ((squares - cross) / (vol * vol * step) + jacobian) / n - 1.0
    return 0.5 * math.log(squares / ((n - 1) * step)) - log_vol


@compiled
def _solve(
    start: float, path: Floats, assets: Floats, horizon: float, step: float, likelihood: bool
) -> float:
    """The root in ln s next to `start`: a walk to a change of sign, then Anderson-Bjorck steps."""
    old = new = start
    at_old = at_new = _condition(start, path, assets, horizon, step, likelihood)
    for _ in range(_MAX_STEPS):
        if not math.isfinite(at_new):
            break
        bracketed = at_old * at_new < 0.0
        if abs(at_new) < 0.01 * _LOG_VOL_TOLERANCE or (bracketed and abs(new - old) < _LOG_VOL_TOLERANCE):
            return new
        if bracketed:
            trial = new - at_new * (new - old) / (at_new - at_old)
        else:
            trial = new + math.copysign(0.25, at_new)
        at_trial = _condition(trial, path, assets, horizon, step, likelihood)
        if bracketed and at_trial * at_new > 0.0:
            shrink = 1.0 - at_trial / at_new
            at_old *= shrink if shrink > 0.0 else 0.5
        else:
            old, at_old = new, at_new
        new, at_new = trial, at_trial
    return math.nan


@compiled
def _distance(equity: float, log_vol: float, horizon: float) -> float:
    """d2 for equity e at the volatility given."""
    width = math.exp(log_vol) * math.sqrt(horizon)
    return math.log(_implied_assets(equity, width, 1.0 + equity)) / width - 0.5 * width


@compiled
def _step_vol(levels: Floats) -> float:
    """The sample standard deviation of the log returns of `levels`."""
    n = len(levels) - 1
    mean = math.log(levels[n] / levels[0]) / n
    squares = 0.0
    for day in range(n):
        surprise = math.log(levels[day + 1] / levels[day]) - mean
        squares += surprise * surprise
    return math.sqrt(squares / (n - 1))


@compiled
def _screen(equity: Floats, debt: Floats, max_flat_share: float, figures: Floats) -> int:
    """The status of a window, as far as it can be told without a fit."""
    n = len(equity) - 1
    unchanged = 0
    for day in range(n + 1):
        if not (0.0 < equity[day] < math.inf and 0.0 < debt[day] < math.inf):
            return _INVALID_INPUT
        if day > 0 and abs(equity[day] - equity[day - 1]) <= _NO_MOVE * equity[day]:
            unchanged += 1
    figures[FLAT_SHARE] = unchanged / n
    if unchanged == n or figures[FLAT_SHARE] > max_flat_share:
        return _STALE_PRICES
    # Leverage would turn a constant equity return into varying asset returns, and so invent a risk.
    return _DEGENERATE if _step_vol(equity) < _MIN_STEP_VOL else _OK


@compiled
def _fit_window(
    equity: Floats,
    debt: Floats,
    equity_to_debt: float,
    horizon: float,
    step: float,
    likelihood: bool,
    z: float,
    figures: Floats,
) -> int:
    n = len(equity) - 1
    path = np.empty((n + 1, 2))
    assets = np.empty(n + 1)
    riskless_assets = np.empty(n + 1)
    for day in range(n + 1):
        relative_debt = debt[day] / debt[n]
        path[day, 0] = equity_to_debt * (equity[day] / equity[n]) / relative_debt
        path[day, 1] = math.log(relative_debt)
        assets[day] = 1.0 + path[day, 0]
        riskless_assets[day] = assets[day] * relative_debt
    start = _step_vol(riskless_assets)
    if not start >= _MIN_STEP_VOL:
        return _DEGENERATE

    log_vol = _solve(math.log(start / math.sqrt(step)), path, assets, horizon, step, likelihood)
    if not math.isfinite(log_vol):
        return _NOT_CONVERGED
    vol = math.exp(log_vol)
    figures[ASSETS_TO_DEBT] = assets[n]
    figures[ASSET_VOL] = vol
    figures[DRIFT] = (math.log(assets[n] / assets[0]) - path[0, 1]) / (n * step) + 0.5 * vol * vol
    figures[DD] = _distance(equity_to_debt, log_vol, horizon)
    if likelihood:
        below = _condition(log_vol - _CURVATURE_STEP, path, assets, horizon, step, likelihood)
        above = _condition(log_vol + _CURVATURE_STEP, path, assets, horizon, step, likelihood)
        information = n * (below - above) / (2.0 * _CURVATURE_STEP)
        if not information > 0.0:
            return _DEGENERATE
        error = 1.0 / math.sqrt(information)
        figures[LOG_VOL_SE] = error
        figures[DD_LOWER] = _distance(equity_to_debt, log_vol + z * error, horizon)
        figures[DD_UPPER] = _distance(equity_to_debt, log_vol - z * error, horizon)
    for column in range(N_FIGURES if likelihood else LOG_VOL_SE):
        if not math.isfinite(figures[column]):
            return _NOT_CONVERGED
    return _OK


@compiled
def fit_rows(
    rows: Integers,
    equity: Floats,
    debt: Floats,
    starts: Integers,
    stops: Integers,
    equity_to_debt: Floats,
    horizon: float,
    steps: Floats,
    max_flat_share: float,
    likelihood: bool,
    z: float,
    figures: Floats,
    status: Statuses,
) -> None:
    """Fit the windows numbered in `rows`, writing those rows of `figures` and `status`.

    `equity` and `debt` give only the shape of each window's paths; `equity_to_debt`, which is E/K on
    its last day, gives their level. Indices are not checked.
    """
    for row in rows:
        window_equity = equity[starts[row] : stops[row]]
        window_debt = debt[starts[row] : stops[row]]
        code = _screen(window_equity, window_debt, max_flat_share, figures[row])
        if code == _OK:
            code = _fit_window(
                window_equity,
                window_debt,
                equity_to_debt[row],
                horizon,
                steps[row],
                likelihood,
                z,
                figures[row],
            )
        status[row] = code
