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
