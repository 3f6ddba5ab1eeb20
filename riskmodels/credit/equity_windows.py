"""Windows of equity values, the input of the time-series fits, and running the kernel over them."""

import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Self

import numba
import numpy as np
from numpy.typing import ArrayLike

from riskmodels.arrays import Floats, Integers
from riskmodels.credit import asset_kernel
from riskmodels.status import Flag, Flags, Status, Statuses

_WINDOWS_A_TASK = 128


@dataclass(frozen=True)
class EquityWindows:
    """Windows `equity[start:stop]`, each valued on its last day. Build with `rolling` or `single`.

    `equity` and `debt_shape` have one entry a day, and only their ratios within a window matter.
    The other fields have one entry a window.
    """

    equity: Floats
    debt_shape: Floats
    starts: Integers
    stops: Integers
    equity_value: Floats
    debt: Floats
    rate: Floats

    @classmethod
    def rolling(
        cls,
        equity: ArrayLike,
        starts: ArrayLike,
        stops: ArrayLike,
        debt: ArrayLike,
        rate: ArrayLike,
        *,
        equity_value: ArrayLike | None = None,
    ) -> Self:
        """Many windows of one flat array, with each window's debt and rate held through it.

        `stops` are exclusive, so 250 returns take 251 values. Windows may overlap, and the array
        may hold many banks end to end.

        With `equity_value`, each window is scaled to end at that market value, and `equity` can be an
        adjusted price. This keeps share issues and buy-backs, which move market value without being
        returns, out of the volatility, and needs a share count for the last day alone.
        """
        series = _series(equity)
        first, last = _indices(starts), _indices(stops)
        if first.shape != last.shape:
            raise ValueError(f"there are {first.size} starts but {last.size} stops")
        if np.any((first < 0) | (first > last) | (last > series.size)):
            raise ValueError(f"each window needs 0 <= start <= stop <= {series.size}")
        if equity_value is None:
            equity_value = _last_values(series, first, last)
        value, debt, rate = (_repeated(each, first.size) for each in (equity_value, debt, rate))
        return cls(series, np.ones_like(series), first, last, value, debt, rate)

    @classmethod
    def single(cls, equity: ArrayLike, debt: ArrayLike, rate: float) -> Self:
        """One window of market values. `debt` is one number, or one a day.

        Steps in a debt series count as asset returns, so quarterly statements inflate the volatility.
        """
        series = _series(equity)
        debts = _repeated(debt, series.size)
        first, last = _indices(0), _indices(series.size)
        value, final_debt = _last_values(series, first, last), _last_values(debts, first, last)
        return cls(series, debts, first, last, value, final_debt, _repeated(rate, 1))


@dataclass(frozen=True)
class FitOptions:
    """Settings of the time-series fits.

    `horizon` is the debt's maturity and `step` the time between values, both in years. A window with
    fewer than `min_returns` returns has insufficient history. One in which more than `max_flat_share`
    of them are zero has stale prices, and above `thin_share` it is flagged as thinly traded.
    `step` and `min_returns` may have one entry a window. `threads` defaults to every available core.
    """

    horizon: float = 1.0
    step: float | Floats = 1 / 252
    min_returns: int | Integers = 120
    max_flat_share: float = 0.9
    thin_share: float = 0.5
    threads: int | None = None

    def __post_init__(self) -> None:
        if not (0 < self.horizon < math.inf and np.all(np.isfinite(self.step) & (self.step > 0))):
            raise ValueError("horizon and step must be positive numbers of years")
        if np.any(self.min_returns < 2):
            raise ValueError("min_returns must be at least 2")
        if not (0 <= self.max_flat_share <= 1 and 0 <= self.thin_share <= 1):
            raise ValueError("max_flat_share and thin_share must be between 0 and 1")
        if self.threads is not None and self.threads < 1:
            raise ValueError("threads must be at least 1")


DEFAULT_OPTIONS = FitOptions()


def fit_windows(
    windows: EquityWindows, options: FitOptions, *, likelihood: bool, z: float = 0.0
) -> tuple[Floats, Floats, Statuses, Flags]:
    """Each window's asset value, row of kernel figures, status and flags. Figures are NaN unless OK."""
    with np.errstate(all="ignore"):
        discounted_debt = windows.debt * np.exp(-windows.rate * options.horizon)
        equity_to_debt = windows.equity_value / discounted_debt
    status = np.full(windows.starts.size, Status.OK, dtype=np.uint8)
    status[~(np.isfinite(equity_to_debt) & (equity_to_debt > 0) & (windows.debt > 0))] = Status.INVALID_INPUT
    status[windows.stops - windows.starts <= options.min_returns] = Status.INSUFFICIENT_HISTORY
    figures = np.full((status.size, asset_kernel.N_FIGURES), np.nan)
    steps = _repeated(options.step, status.size)

    def fit(rows: Integers) -> None:
        asset_kernel.fit_rows(
            rows,
            windows.equity,
            windows.debt_shape,
            windows.starts,
            windows.stops,
            equity_to_debt,
            float(options.horizon),
            steps,
            float(options.max_flat_share),
            likelihood,
            z,
            figures,
            status,
        )

    # Plain threads around a kernel that releases the GIL: numba's own `parallel` compiles more slowly,
    # and its fallback thread pool aborts the process when two tasks call it at once.
    rows = np.flatnonzero(status == Status.OK)
    tasks = [rows[first : first + _WINDOWS_A_TASK] for first in range(0, rows.size, _WINDOWS_A_TASK)]
    with ThreadPoolExecutor(options.threads or vars(numba.config)["NUMBA_NUM_THREADS"]) as pool:
        list(pool.map(fit, tasks))
    figures[status != Status.OK] = np.nan
    thin = figures[:, asset_kernel.FLAT_SHARE] > options.thin_share
    flags = np.where(thin, Flag.THIN_TRADING, 0).astype(np.uint32)
    return figures[:, asset_kernel.ASSETS_TO_DEBT] * discounted_debt, figures, status, flags


def _series(values: ArrayLike) -> Floats:
    # Always a copy: a read-only or strided array would make numba compile the kernel again.
    series = np.array(values, dtype=np.float64)
    if series.ndim != 1:
        raise ValueError("equity must be one-dimensional")
    return series


def _indices(values: ArrayLike) -> Integers:
    indices = np.atleast_1d(values)
    if indices.ndim != 1 or (indices.size and indices.dtype.kind not in "iu"):
        raise ValueError("starts and stops must be one-dimensional integers")
    return indices.astype(np.int64)


def _repeated(values: ArrayLike, size: int) -> Floats:
    return np.broadcast_to(np.asarray(values, dtype=np.float64), size).copy()


def _last_values(series: Floats, starts: Integers, stops: Integers) -> Floats:
    last = np.full(starts.size, np.nan)
    filled = stops > starts
    last[filled] = series[stops[filled] - 1]
    return last
