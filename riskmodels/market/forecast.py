"""Rolling one-day VaR and ES: screen the windows, run each method, and check what it gives."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from riskmodels.arrays import Booleans, Floats, Integers
from riskmodels.market.options import VarOptions
from riskmodels.market.registry import DEFAULT_METHODS, METHODS, check_methods
from riskmodels.market.windows import Estimate, Windows
from riskmodels.status import Flag, Flags, Status, Statuses

# Returns held in window form at once (8 MB), so that memory does not grow with the series.
BATCH_CELLS = 2**20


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
) -> dict[str, TailForecast]:
    """Each method's forecasts from one bank's daily log returns.

    Origin i forecasts the day after `returns[i]`; the default is every origin. A forecast depends only on
    the method's `lookback` returns up to its origin. A missing return in the window gives INVALID_INPUT.
    """
    options = options or VarOptions()
    check_methods(methods, options)
    series = np.ascontiguousarray(returns, dtype=np.float64)
    if series.ndim != 1:
        raise ValueError(f"returns must be one series; got shape {series.shape}")
    at = _as_origins(origins, len(series))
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
    batch = max(BATCH_CELLS // options.window, 1)
    for start in range(0, len(usable), batch):
        rows = usable[start : start + batch]
        windows = Windows(series, at[rows], options)
        for name, forecast in forecasts.items():
            # A degenerate window may overflow or divide by zero; `_record` turns that into a status.
            with np.errstate(all="ignore"):
                _record(forecast, rows, METHODS[name].estimate(windows))
    return forecasts


def _as_origins(origins: ArrayLike | None, n: int) -> Integers:
    at = np.arange(n) if origins is None else np.asarray(origins)
    if at.ndim != 1 or (at.size and (at.dtype.kind not in "iu" or at.min() < 0 or at.max() >= n)):
        raise ValueError(f"origins must be a list of whole positions within the {n} returns")
    return at.astype(np.int64)


def _screen(series: Floats, origins: Integers, options: VarOptions) -> tuple[Statuses, Flags]:
    """What the window itself says, whatever the method."""

    def count(days: Booleans) -> Integers:
        total = np.concatenate(([0], np.cumsum(days)))
        counts: Integers = total[origins + 1] - total[np.maximum(origins + 1 - options.window, 0)]
        return counts

    flat_share = count(series == 0) / options.window
    status = np.select(
        [origins + 1 < options.window, count(~np.isfinite(series)) > 0, flat_share > options.max_flat_share],
        [Status.INSUFFICIENT_HISTORY, Status.INVALID_INPUT, Status.STALE_PRICES],
        Status.OK,
    ).astype(np.uint8)
    thin = (status == Status.OK) & (flat_share > options.thin_share)
    return status, np.where(thin, Flag.THIN_TRADING, 0).astype(np.uint32)


def _record(forecast: TailForecast, rows: Integers, estimate: Estimate) -> None:
    sound = (estimate.var > 0) & (estimate.es >= estimate.var) & np.isfinite(estimate.es)
    status = np.where(sound, Status.OK, Status.DEGENERATE)
    if estimate.status is not None:
        status = np.where(estimate.status[:, None] == Status.OK, status, estimate.status[:, None])
    forecast.status[rows] = status
    forecast.var[rows] = np.where(status == Status.OK, estimate.var, np.nan)
    forecast.es[rows] = np.where(status == Status.OK, estimate.es, np.nan)
    if estimate.flags is not None:
        forecast.flags[rows] |= estimate.flags
