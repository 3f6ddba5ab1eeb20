"""What every default-risk method takes and gives."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum, auto

import numpy as np
from numpy.typing import ArrayLike

from riskmodels.arrays import Floats
from riskmodels.credit.distance import default_probability, logit_probability
from riskmodels.status import Flags, Status, Statuses


class Input(Enum):
    """What a method needs besides a balance sheet, so that a caller can say which is missing."""

    EQUITY = auto()
    RATE = auto()
    RETURNS = auto()


@dataclass(frozen=True)
class CreditOptions:
    """An option whose name starts with a method's is used by that method alone."""

    horizon: float = 1.0
    drift: float | None = None
    trading_days: int = 252
    min_returns: int = 120
    max_flat_share: float = 0.9
    mle_confidence: float = 0.95
    kmv_long_term_weight: float = 0.5
    kmv_strike_is_total_liabilities: bool = False
    naive_debt_vol: float = 0.05
    naive_debt_vol_share: float = 0.25
    book_min_years: int = 3
    own_drift: bool = False
    """Estimate each bank's drift from its `past_growth`, in place of `drift`."""
    kmv_discounts_default_point: bool = False
    min_sparse_returns: int = 24


def _unknown() -> Floats:
    return np.array(np.nan)


@dataclass(frozen=True)
class BankInputs:
    """One element for each bank and date. NaN means unknown; leave out what a method does not use."""

    total_liabilities: Floats
    rate: Floats = field(default_factory=_unknown)
    equity_value: Floats = field(default_factory=_unknown)
    equity_vol: Floats = field(default_factory=_unknown)
    equity_return: Floats = field(default_factory=_unknown)
    """Simple return of the share over the volatility window."""
    recent_returns: Floats = field(default_factory=lambda: np.empty(0))
    """The window's daily log returns along one more, last axis, filled out at the end with NaN."""
    short_term_liabilities: Floats = field(default_factory=_unknown)
    long_term_liabilities: Floats = field(default_factory=_unknown)
    total_assets: Floats = field(default_factory=_unknown)
    yearly_assets: Floats = field(default_factory=lambda: np.empty(0))
    """Total assets at yearly steps along one more, last axis."""
    assumed_asset_vol: Floats = field(default_factory=_unknown)
    """An analyst's own asset volatility, which `book` prefers to its estimate."""
    return_years: Floats = field(default_factory=_unknown)
    """Mean length of the `recent_returns` in years, where they are not daily."""
    past_growth: Floats = field(default_factory=_unknown)
    """Mean log growth a year, for `own_drift`: of the share with its dividends, or of assets for `book`."""


@dataclass(frozen=True)
class DefaultRisk:
    """One element for each input. The figures are NaN wherever `status` is not OK."""

    default_point: Floats
    rate: Floats
    """The rate that the method used; NaN if it uses none."""
    asset_value: Floats
    asset_vol: Floats
    dd: Floats
    status: Statuses
    flags: Flags
    extras: Mapping[str, Floats]
    """Figures that only this method gives."""

    @property
    def pd(self) -> Floats:
        return default_probability(self.dd)

    @property
    def pd_logit(self) -> Floats:
        return logit_probability(self.dd)


def checked_risk(
    *,
    default_point: ArrayLike,
    asset_value: ArrayLike,
    asset_vol: ArrayLike,
    dd: Floats,
    rate: ArrayLike = np.nan,
    status: ArrayLike = Status.OK,
    flags: ArrayLike = 0,
    extras: Mapping[str, Floats] | None = None,
) -> DefaultRisk:
    """A result in which a meaningless figure has a status, and a row with a status has no figures."""
    meaningful = np.isfinite(dd)
    for positive in (default_point, asset_value, asset_vol):
        meaningful &= np.asarray(positive, dtype=np.float64) > 0
    statuses = np.where((np.asarray(status) == Status.OK) & ~meaningful, Status.INVALID_INPUT, status)
    ok = statuses == Status.OK
    return DefaultRisk(
        default_point=np.broadcast_to(np.asarray(default_point, dtype=np.float64), ok.shape),
        rate=np.broadcast_to(np.asarray(rate, dtype=np.float64), ok.shape),
        asset_value=np.where(ok, asset_value, np.nan),
        asset_vol=np.where(ok, asset_vol, np.nan),
        dd=np.where(ok, dd, np.nan),
        status=statuses.astype(np.uint8),
        flags=np.where(ok, flags, 0).astype(np.uint32),
        extras={name: np.where(ok, values, np.nan) for name, values in (extras or {}).items()},
    )
