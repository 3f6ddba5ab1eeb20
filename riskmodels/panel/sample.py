"""The rows and regressors on which a panel regression is estimated."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from riskmodels.arrays import Booleans, Floats, Integers
from riskmodels.panel.columns import group_means, independent_columns, spreads

# Short of 1, because a failed bank's last row may take a macro series a few days before the others.
_COMMON_SHARE = 0.99


@dataclass(frozen=True)
class Sample:
    """Complete rows, one a bank-period. `x` has one column a name, and no constant.

    `y` and `x` are in standard deviations, so that no rank test depends on units; `y_unit` and
    `x_units` are those deviations. `banks` and `periods` count from 0 without gaps. `shared` names
    the regressors that the caller knows to describe an economy and not a bank.
    """

    y: Floats
    x: Floats
    y_unit: float
    x_units: Floats
    names: tuple[str, ...]
    banks: Integers
    periods: Integers
    shared: frozenset[str] = frozenset()

    @property
    def n_banks(self) -> int:
        """The number of banks."""
        return int(self.banks.max()) + 1

    def within_regressors(self) -> Booleans:
        """Which regressors fixed effects can estimate."""
        return self._is_within.copy()

    def common_regressors(self) -> Booleans:
        """Which regressors are `shared`, or the same for all banks in a period."""
        return self._is_common.copy()

    @cached_property
    def _is_within(self) -> Booleans:
        return independent_columns(self.x - group_means(self.x, self.banks), spreads(self.x))

    @cached_property
    def _is_common(self) -> Booleans:
        unexplained = spreads(self.x - group_means(self.x, self.periods)) / spreads(self.x)
        return np.asarray((unexplained**2 < 1 - _COMMON_SHARE) | [name in self.shared for name in self.names])

    def quasi_demeaned(self, values: Floats, theta: Floats) -> Floats:
        """`values` less the share `theta`, given by row, of their bank's mean."""
        return values - (group_means(values, self.banks).T * theta).T
