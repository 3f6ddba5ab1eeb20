"""What a VaR method is given (`Windows`) and what it gives back (`Estimate`)."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeVar, cast

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from riskmodels.arrays import Floats, Integers
from riskmodels.market.options import VarOptions
from riskmodels.status import Flags, Statuses

T = TypeVar("T")

# Every fit is judged at these levels, so that its status does not depend on which levels are asked for.
REFERENCE_LEVELS = (0.95, 0.99)


@dataclass(frozen=True)
class Windows:
    """Origins in one series whose windows are full, finite and not stale."""

    series: Floats
    origins: Integers
    options: VarOptions
    _shared: dict[object, Any] = field(default_factory=dict, repr=False)

    @cached_property
    def returns(self) -> Floats:
        """One row an origin, oldest return first: (origins, window)."""
        window = self.options.window
        return sliding_window_view(self.series, window)[self.origins - window + 1]

    @cached_property
    def levels(self) -> Floats:
        """The levels that a method works out: those asked for and the reference levels, rising."""
        return np.union1d(self.options.levels, REFERENCE_LEVELS)

    def columns(self, levels: tuple[float, ...]) -> Integers:
        """The column of each of these levels in an `Estimate`."""
        return np.searchsorted(self.levels, levels)

    def shared(self, compute: Callable[["Windows"], T]) -> T:
        """`compute(self)`, worked out once however many methods ask for it."""
        if compute not in self._shared:
            self._shared[compute] = compute(self)
        return cast(T, self._shared[compute])


@dataclass(frozen=True)
class Estimate:
    """A method's figures before they are checked: `var` and `es` are (origins, levels).

    `flags` has one entry an origin, and so has `status` unless it differs by level.
    """

    var: Floats
    es: Floats
    status: Statuses = field(default_factory=lambda: np.zeros(1, np.uint8))
    flags: Flags = field(default_factory=lambda: np.zeros(1, np.uint32))
