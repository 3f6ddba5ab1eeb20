"""A bank's inputs after a shock, for any default-risk method to be fitted again."""

from dataclasses import dataclass, replace

import numpy as np

from riskmodels.credit.book import chosen_asset_vol
from riskmodels.credit.interface import BankInputs, CreditOptions


@dataclass(frozen=True)
class Shock:
    """An instant change in a bank's condition. The defaults change nothing.

    Attributes:
        equity_fall: Share of equity lost: of market value, and of book equity for `book`.
        vol_rise: Relative rise in volatility, so 1 doubles it: of the shares, and of the assets for `book`.
        rate_shift: Added to the risk-free rate, so 0.02 is 200 basis points.
        leverage_effect: Whether the shares' volatility also rises in proportion to (E + F) / E, as it does if
            the assets stay as risky.
    """

    equity_fall: float = 0.0
    vol_rise: float = 0.0
    rate_shift: float = 0.0
    leverage_effect: bool = False


def shocked(bank: BankInputs, shock: Shock, options: CreditOptions) -> BankInputs:
    """A copy of `bank` after the shock, to give to any of `METHODS`. What was unknown stays unknown.

    Liabilities stay as they are. A bank whose book equity is already gone loses no more of it. The shocked
    volatility for `book` is stored as `assumed_asset_vol`, and `options` serves only to estimate it.
    """
    kept = 1 - shock.equity_fall
    equity, debt = bank.equity_value, bank.total_liabilities
    with np.errstate(divide="ignore", invalid="ignore"):
        leverage_rise = (1 + debt / (kept * equity)) / (1 + debt / equity) if shock.leverage_effect else 1.0
    vol_factor = np.asarray((1 + shock.vol_rise) * leverage_rise)
    return replace(
        bank,
        rate=bank.rate + shock.rate_shift,
        equity_value=equity * kept,
        equity_vol=bank.equity_vol * vol_factor,
        equity_return=bank.equity_return * kept - shock.equity_fall,
        recent_returns=bank.recent_returns * vol_factor[..., None],
        total_assets=bank.total_assets - shock.equity_fall * np.maximum(bank.total_assets - debt, 0),
        assumed_asset_vol=chosen_asset_vol(bank, options) * (1 + shock.vol_rise),
    )
