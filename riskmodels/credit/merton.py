"""Merton (1974): equity is a call on the assets, struck at total liabilities."""

from dataclasses import replace

import numpy as np

from riskmodels.credit.distance import distance_to_default
from riskmodels.credit.drift import chosen_drift, drift_figures, drift_from_share
from riskmodels.credit.interface import BankInputs, CreditOptions, DefaultRisk, checked_risk
from riskmodels.credit.solver import solve_assets


def merton(bank: BankInputs, options: CreditOptions) -> DefaultRisk:
    """dd = d2, with a drift in place of the rate if the options ask for one.

    It reads `equity_value`, `equity_vol`, `total_liabilities` and `rate`. V, s and the status come from
    `solve_assets`, with total liabilities as the strike.
    """
    debt = bank.total_liabilities
    fit = solve_assets(bank.equity_value, bank.equity_vol, debt, bank.rate, options.horizon)
    drift = chosen_drift(drift_from_share(bank, fit.asset_vol), options)
    if drift is None:
        dd = fit.d2
    else:
        dd = distance_to_default(fit.asset_value, fit.asset_vol, debt, drift, options.horizon)
    return checked_risk(
        default_point=debt,
        rate=bank.rate,
        asset_value=fit.asset_value,
        asset_vol=fit.asset_vol,
        dd=dd,
        status=fit.status,
        extras=drift_figures(drift),
    )


def merton_zero_rate(bank: BankInputs, options: CreditOptions) -> DefaultRisk:
    """`merton` with r = 0, as used for Islamic banks, whose liabilities bear no interest."""
    return merton(replace(bank, rate=np.array(0.0)), options)
