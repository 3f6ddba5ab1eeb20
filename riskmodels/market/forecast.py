"""Rolling one-day VaR and ES: screen the windows, run each method, and check what it gives."""

import math
import os
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from riskmodels.arrays import Booleans, Floats, Integers
from riskmodels.market.options import VarOptions
from riskmodels.market.plausibility import is_beyond_sample, is_plausible
from riskmodels.market.registry import DEFAULT_METHODS, METHODS, check_methods
from riskmodels.market.spans import as_positions, span_totals
from riskmodels.market.windows import Estimate, Windows
from riskmodels.status import Flag, Flags, Status, Statuses

# A thread's share of work: enough to hide the cost of Python, little enough to stay in the cache.
BATCH_ORIGINS = 256


@dataclass(frozen=True)
class TailForecast:
    """Next-day VaR and ES, as positive losses in the units of the returns.

    `var`, `es` and `status` are (origins, levels) and `flags` is (origins,). Figures are NaN unless the
    status is OK; then they are finite and positive, ES >= VaR, and VaR does not fall as the level rises.
    """

    var: Floats
    es: Floats
    status: Statuses
    flags: Flags


def forecast_var(
    returns: ArrayLike,
    methods: Sequence[str] = DEFAULT_METHODS,
    options: VarOptions | None = None,
    origins: ArrayLike | None = None,
    threads: int | None = None,
) -> dict[str, TailForecast]:
    """Forecast one-day value at risk and expected shortfall, fitting each method again on each day.

    At level q, VaR is the loss that is exceeded with probability 1 - q, and ES is the mean loss beyond it.
    An origin is the last day that a forecast reads: origin i forecasts the day after `returns[i]`, from the
    method's `lookback` returns up to that one and nothing else.

    Args:
        returns: One bank's daily log returns, one-dimensional and oldest first.
        methods: Names from `METHODS`.
        options: The window, the levels and each method's settings. The default is `VarOptions()`.
        origins: Positions in `returns`. The default is all, and `[len(returns) - 1]` gives only tomorrow's.
        threads: The default is every core. It changes no figure.

    Returns:
        A `TailForecast` for each method's name, with a row for each origin and a column for each level. The
        status is INSUFFICIENT_HISTORY until the window is full, INVALID_INPUT while it holds a missing
        return, and STALE_PRICES if too many of its returns are zero. A fit that fails, or is implausible,
        is NOT_CONVERGED or DEGENERATE.

    Raises:
        ValueError: A method is unknown or cannot work with the options, or an array has the wrong shape.
    """
    options = options or VarOptions()
    check_methods(methods, options)
    series = np.ascontiguousarray(returns, dtype=np.float64)
    if series.ndim != 1:
        raise ValueError(f"returns must be one series; got shape {series.shape}")
    at = np.arange(len(series)) if origins is None else as_positions("origins", origins, len(series) - 1)
    status, flags = _screen(series, at, options)

    shape = (len(at), len(options.levels))
    forecasts = {
        name: TailForecast(
            np.full(shape, np.nan),
            np.full(shape, np.nan),
            np.repeat(status[:, None], shape[1], axis=1),
            flags.copy(),
        )
        for name in methods
    }
    usable = np.flatnonzero(status == Status.OK)
    if not len(usable):
        return forecasts
    estimators = {name: METHODS[name].load() for name in forecasts}

    def run(rows: Integers) -> None:
        windows = Windows(series, at[rows], options)
        # A degenerate window may overflow or divide by zero; `_record` turns that into a status.
        with np.errstate(all="ignore"):
            for name, estimator in estimators.items():
                _record(forecasts[name], rows, windows, estimator(windows))

    batches = np.array_split(usable, math.ceil(len(usable) / BATCH_ORIGINS))
    with ThreadPoolExecutor(_available_cores() if threads is None else threads) as pool:
        list(pool.map(run, batches))
    return forecasts


def _available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _screen(series: Floats, origins: Integers, options: VarOptions) -> tuple[Statuses, Flags]:
    """What the window itself says, whatever the method."""

    def count(days: Booleans) -> Integers:
        return span_totals(days, np.maximum(origins + 1 - options.window, 0), origins + 1, np.int64)

    flat_share = count(series == 0) / options.window
    status = np.select(
        [origins + 1 < options.window, count(~np.isfinite(series)) > 0, flat_share > options.max_flat_share],
        [Status.INSUFFICIENT_HISTORY, Status.INVALID_INPUT, Status.STALE_PRICES],
        Status.OK,
    ).astype(np.uint8)
    thin = (status == Status.OK) & (flat_share > options.thin_share)
    return status, np.where(thin, Flag.THIN_TRADING, 0).astype(np.uint32)


def _record(forecast: TailForecast, rows: Integers, windows: Windows, estimate: Estimate) -> None:
    asked = windows.columns(windows.options.levels)
    reported = estimate.status.reshape(len(estimate.status), -1)
    checked = np.where(is_plausible(windows, estimate), Status.OK, Status.DEGENERATE)
    status = np.where(reported == Status.OK, checked, reported)
    ok = status == Status.OK
    forecast.status[rows] = status[:, asked]
    forecast.var[rows] = np.where(ok, estimate.var, np.nan)[:, asked]
    forecast.es[rows] = np.where(ok, estimate.es, np.nan)[:, asked]
    forecast.flags[rows] |= estimate.flags
    forecast.flags[rows[ok.any(axis=1) & is_beyond_sample(windows, estimate)]] |= np.uint32(
        Flag.BEYOND_SAMPLE
    )
