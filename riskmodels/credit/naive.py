"""Bharath and Shumway (2008): Merton's functional form with no equations to solve."""

import numpy as np

from riskmodels.credit.distance import distance_to_default
from riskmodels.credit.interface import BankInputs, CreditOptions, DefaultRisk, checked_risk
from riskmodels.status import Status


def naive(bank: BankInputs, options: CreditOptions) -> DefaultRisk:
    """V = E + F; s = (E sE + F (0.05 + 0.25 sE)) / V; dd = d2 with the share's past return as drift.

    It reads `equity_value`, `equity_vol`, `equity_return` and `total_liabilities`. A missing one is
    INVALID_INPUT. The options `naive_debt_vol` and `naive_debt_vol_share` hold the 0.05 and the 0.25.
    """
    equity, debt = bank.equity_value, bank.total_liabilities
    asset_value = equity + debt
    debt_vol = options.naive_debt_vol + options.naive_debt_vol_share * bank.equity_vol
    with np.errstate(divide="ignore", invalid="ignore"):
        asset_vol = (equity * bank.equity_vol + debt * debt_vol) / asset_value
    return checked_risk(
        default_point=debt,
        asset_value=asset_value,
        asset_vol=asset_vol,
        dd=distance_to_default(asset_value, asset_vol, debt, bank.equity_return, options.horizon),
        status=np.where((equity > 0) & (bank.equity_vol > 0), Status.OK, Status.INVALID_INPUT),
    )
