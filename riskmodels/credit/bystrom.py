"""Byström (2006): Merton simplified to leverage and equity volatility."""

import numpy as np

from riskmodels.credit.interface import BankInputs, CreditOptions, DefaultRisk, checked_risk


def bystrom(bank: BankInputs, options: CreditOptions) -> DefaultRisk:
    """L = F / (E + F); dd = ln L / ((L - 1) sE √T). It implies V = E + F and s = (1 - L) sE.

    It reads `equity_value`, `equity_vol` and `total_liabilities`. A missing one is INVALID_INPUT.
    """
    equity, debt = bank.equity_value, bank.total_liabilities
    asset_value = equity + debt
    with np.errstate(divide="ignore", invalid="ignore"):
        asset_vol = bank.equity_vol * equity / asset_value
        # -ln L, in the form that stays accurate as L nears 1
        dd = np.log1p(equity / debt) / (asset_vol * np.sqrt(options.horizon))
    return checked_risk(default_point=debt, asset_value=asset_value, asset_vol=asset_vol, dd=dd)
