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
    """Settings of the default-risk methods. One whose name starts with a method's is used by it alone.

    Attributes:
        horizon: T, in years.
        drift: The real-world growth of assets a year, in place of the rate in dd. None is risk-neutral.
            `kmv`, `naive` and `bystrom` ignore it.
        own_drift: Estimate each bank's drift, in place of `drift`: from `recent_returns` in `iterative` and
            `mle`, and otherwise from `past_growth`.
        trading_days: Daily returns in a year.
        min_returns: With fewer daily returns, `iterative` and `mle` are INSUFFICIENT_HISTORY.
        min_sparse_returns: The same limit for returns that are not daily.
        max_flat_share: With a larger share of zero returns, they are STALE_PRICES.
        mle_confidence: Coverage of the interval for dd.
        kmv_long_term_weight: Share of long-term liabilities in the default point.
        kmv_strike_is_total_liabilities: Solve for V and s with that strike, and not the default point.
        kmv_discounts_default_point: Measure the distance to the default point's present value.
        naive_debt_vol, naive_debt_vol_share: The debt's volatility is the first plus the second times sE.
        book_min_years: With fewer yearly totals of assets, `book` is INSUFFICIENT_HISTORY.
    """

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
    kmv_discounts_default_point: bool = False
    min_sparse_returns: int = 24


def _unknown() -> Floats:
    return np.array(np.nan)


@dataclass(frozen=True)
class BankInputs:
    """What the default-risk methods read: NumPy arrays with one element for each bank and date.

    NaN means unknown. Leave out what a method does not use. All of a bank's money is in one unit.

    Attributes:
        total_liabilities: F.
        rate: The continuously compounded risk-free rate, as a fraction.
        equity_value: E, the market value of all the shares.
        equity_vol: sE, a fraction a year.
        equity_return: Simple return of the share over the last year, which is `naive`'s drift.
        recent_returns: The window's log returns as (rows, days), oldest first, padded at the end with NaN.
        short_term_liabilities, long_term_liabilities: The split of F, for `kmv`.
        total_assets: Book assets, for `book`.
        yearly_assets: Total assets a year apart, as (rows, years), for `book`.
        assumed_asset_vol: An analyst's own asset volatility, which `book` prefers to its estimate.
        return_years: Mean length of the `recent_returns` in years, or NaN where they are daily.
        past_growth: Mean log growth a year, for `own_drift`: of the share with its dividends, or of assets
            for `book`.
    """

    total_liabilities: Floats
    rate: Floats = field(default_factory=_unknown)
    equity_value: Floats = field(default_factory=_unknown)
    equity_vol: Floats = field(default_factory=_unknown)
    equity_return: Floats = field(default_factory=_unknown)
    recent_returns: Floats = field(default_factory=lambda: np.empty(0))
    short_term_liabilities: Floats = field(default_factory=_unknown)
    long_term_liabilities: Floats = field(default_factory=_unknown)
    total_assets: Floats = field(default_factory=_unknown)
    yearly_assets: Floats = field(default_factory=lambda: np.empty(0))
    assumed_asset_vol: Floats = field(default_factory=_unknown)
    return_years: Floats = field(default_factory=_unknown)
    past_growth: Floats = field(default_factory=_unknown)


@dataclass(frozen=True)
class DefaultRisk:
    """A method's result, with one element for each input. Its estimates are NaN wherever `status` is not OK.

    Attributes:
        default_point: X, the debt to which the distance is measured.
        rate: The rate that the method used; NaN if it uses none.
        asset_value: V, in the unit of the inputs.
        asset_vol: s, a fraction a year.
        dd: The distance to default, in standard deviations.
        status, flags: `Status` codes and `Flag` bits.
        extras: Figures that only this method gives, by name, and the `drift` if the options ask for one.
    """

    default_point: Floats
    rate: Floats
    asset_value: Floats
    asset_vol: Floats
    dd: Floats
    status: Statuses
    flags: Flags
    extras: Mapping[str, Floats]

    @property
    def pd(self) -> Floats:
        """N(-dd), the probability of default at the horizon."""
        return default_probability(self.dd)

    @property
    def pd_logit(self) -> Floats:
        """1 / (1 + e^dd), a probability with heavier tails."""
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
    """Build a method's `DefaultRisk`, and blank the estimates and flags of each row that is not OK.

    An OK row becomes INVALID_INPUT if its dd is not finite, or if X, V or s is not above zero.
    """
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
