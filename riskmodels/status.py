"""Why a model gave no figure (`Status`), and caveats on a figure that it gave (`Flag`).

Models return arrays of these codes beside their figures, which are NaN wherever the status is not
`OK`. The marts publish each member's name in lower case.
"""

from enum import IntEnum, IntFlag, auto

import numpy as np
from numpy.typing import NDArray

Statuses = NDArray[np.uint8]
Flags = NDArray[np.uint32]


class Status(IntEnum):
    """`OK`, or the reason why a figure is NaN. `Status(code).name` names one element of a `status` array.

    INSUFFICIENT_HISTORY: Too few returns, statements or rates so far.
    STALE_PRICES: The price has hardly moved, or is out of date.
    INVALID_INPUT: An input is missing or outside its range.
    NOT_CONVERGED: The solver found no solution.
    DEGENERATE: The data vary too little to fit, or the fitted figure is implausible.
    STALE_STATEMENT: The latest statement is too old.
    NO_FORECAST: There is no current VaR.
    NO_FAILURES: No bank in the sample failed.
    TOO_FEW_OBSERVATIONS: The sample is too small for the statistic.
    NO_DAILY_PRICES: The prices are too far apart for a one-day VaR.

    The other members that begin with NO_ name the input that is absent.
    """

    OK = 0
    INSUFFICIENT_HISTORY = auto()
    STALE_PRICES = auto()
    INVALID_INPUT = auto()
    NOT_CONVERGED = auto()
    DEGENERATE = auto()
    NO_PRICES = auto()
    NO_STATEMENT = auto()
    STALE_STATEMENT = auto()
    NO_MARKET_CAP = auto()
    NO_RATE = auto()
    NO_FORECAST = auto()
    NO_CDS = auto()
    NO_BENCHMARK = auto()
    NO_FAILURES = auto()
    TOO_FEW_OBSERVATIONS = auto()
    NO_DAILY_PRICES = auto()


class Flag(IntFlag):
    """Caveats on a figure, one bit each. `(flags & Flag.AT_BOUND) != 0` finds one in a `flags` array.

    AT_BOUND: A parameter ended on a limit of its range.
    FALLBACK_FIT: The compiled fit failed, and the `arch` package gave the figure.
    THIN_TRADING: Many of the window's returns are zero.
    NO_LIABILITY_SPLIT: `kmv` used total liabilities, as their split by term is unknown.
    ASSUMED_ASSET_VOL: `book` used the caller's asset volatility.
    BEYOND_SAMPLE: The figure is extrapolated far outside the data of the fit.
    SHORT_BACKTEST: A capital multiplier rests on fewer than 250 days.
    FEW_PEERS: The quotes of fewer than three banks set a calibrated spread.
    FOREIGN_QUOTES: Those quotes are from other markets.
    OLD_QUOTES: Those quotes are from an earlier month.
    FEW_FAILURES: Fewer than ten banks in the sample failed.
    NO_INTERVAL: The statistic has no confidence interval.
    UNDERSTATED_BY_RATE: `kmv` lost over a quarter of its distance by not discounting the default point.
    SHORT_SAMPLE: A distribution was fitted to few values.
    """

    AT_BOUND = auto()
    FALLBACK_FIT = auto()
    THIN_TRADING = auto()
    NO_LIABILITY_SPLIT = auto()
    ASSUMED_ASSET_VOL = auto()
    BEYOND_SAMPLE = auto()
    SHORT_BACKTEST = auto()
    FEW_PEERS = auto()
    FOREIGN_QUOTES = auto()
    OLD_QUOTES = auto()
    FEW_FAILURES = auto()
    NO_INTERVAL = auto()
    UNDERSTATED_BY_RATE = auto()
    SHORT_SAMPLE = auto()
