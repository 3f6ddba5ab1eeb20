"""Every number that the VaR methods take as a setting."""

import math
from dataclasses import dataclass
from itertools import pairwise

MIN_WINDOW = 30
MIN_FIT_POINTS = 10
# On simulated returns, GARCH's median forecast is 25% too low from 10 of them, 11% from 50 and 5% from 100.
MIN_GARCH_RETURNS = 100


@dataclass(frozen=True)
class VarOptions:
    """Settings of the VaR methods. An impossible value raises `ValueError`.

    A combination that only one method cannot use, such as a level below the GPD threshold, is refused
    by `check_methods` when that method is chosen.

    Attributes:
        window: Returns in each fit.
        levels: Confidence levels, as rising fractions.
        ewma_decay: Weight on yesterday's variance in `ewma` and `filtered_historical`.
        asymmetric_decay: The same in `filtered_asymmetric`.
        asymmetry: There a fall's square weighs 1 + `asymmetry`, and a rise's 1 - `asymmetry`.
        filtered_history: Most standardised losses in `filtered_historical` and `filtered_asymmetric`.
        block_size: Days in each block of `gev`.
        threshold_quantile: Quantile of losses at which the GPD tail begins.
        xi_bounds: Range of the GEV and GPD shape.
        dof_bounds: Range of Student's degrees of freedom.
        max_flat_share: A window with a larger share of zero returns is STALE_PRICES.
        thin_share: A window with a larger share of zero returns is flagged THIN_TRADING.
        min_var_share: A VaR below this share of the normal VaR implied by the window's median move is
            DEGENERATE.
        max_var_multiple, max_es_multiple: So is a VaR or an ES above this multiple of its largest move.
    """

    window: int = 250
    levels: tuple[float, ...] = (0.95, 0.99)
    ewma_decay: float = 0.94
    filtered_history: int = 1000
    block_size: int = 10
    threshold_quantile: float = 0.90
    xi_bounds: tuple[float, float] = (-0.5, 0.9)
    dof_bounds: tuple[float, float] = (2.1, 200.0)
    max_flat_share: float = 0.9
    thin_share: float = 0.5
    min_var_share: float = 0.2
    max_var_multiple: float = 3.0
    max_es_multiple: float = 5.0
    asymmetric_decay: float = 0.9
    asymmetry: float = 0.5

    def __post_init__(self) -> None:
        for name in ("levels", "xi_bounds", "dof_bounds"):  # settings files give lists
            object.__setattr__(self, name, tuple(getattr(self, name)))
        for name, least in (("window", MIN_WINDOW), ("filtered_history", MIN_WINDOW), ("block_size", 2)):
            value = getattr(self, name)
            self._require(name, isinstance(value, int) and value >= least, f"a whole number, {least} or more")
        self._require(
            "levels",
            bool(self.levels)
            and all(0.5 < level < 1 for level in self.levels)
            and all(low < high for low, high in pairwise(self.levels)),
            "one or more rising fractions between 0.5 and 1, such as 0.95 and 0.99",
        )
        self._require("ewma_decay", 0 < self.ewma_decay < 1, "between 0 and 1")
        self._require("asymmetric_decay", 0 < self.asymmetric_decay < 1, "between 0 and 1")
        self._require("asymmetry", 0 <= self.asymmetry < 1, "at least 0 and below 1")
        self._require("threshold_quantile", 0.5 <= self.threshold_quantile < 1, "at least 0.5 and below 1")
        self._require(
            "xi_bounds",
            len(self.xi_bounds) == 2 and -1 < self.xi_bounds[0] < self.xi_bounds[1] < 1,
            "a lower and a higher shape between -1 (no likelihood maximum) and 1 (no finite ES)",
        )
        self._require(
            "dof_bounds",
            len(self.dof_bounds) == 2 and 2 < self.dof_bounds[0] < self.dof_bounds[1] <= 1000,
            "a lower and a higher number above 2 (no finite variance) and at most 1000",
        )
        self._require("max_flat_share", 0 <= self.max_flat_share < 1, "at least 0 and below 1")
        self._require("thin_share", 0 <= self.thin_share <= 1, "from 0 to 1")
        self._require("min_var_share", 0 <= self.min_var_share < 1, "at least 0 and below 1")
        for name in ("max_var_multiple", "max_es_multiple"):
            self._require(name, 1 <= getattr(self, name) < math.inf, "a finite number, 1 or more")

    def _require(self, name: str, holds: bool, expected: str) -> None:
        if not holds:
            raise ValueError(f"{name} must be {expected}; got {getattr(self, name)!r}")
