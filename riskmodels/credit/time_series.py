"""`iterative` and `mle` as default-risk methods. Their kernel, and so numba, loads only when one runs.

Each window is today's market value carried back along the share's returns, with today's debt and rate
held through it: share issues and quarterly steps in liabilities are not asset returns.
"""

from typing import TYPE_CHECKING

import numpy as np

from riskmodels.arrays import Floats
from riskmodels.credit.drift import chosen_drift, drift_figures
from riskmodels.credit.interface import BankInputs, CreditOptions, DefaultRisk, checked_risk

if TYPE_CHECKING:
    from riskmodels.credit.equity_windows import EquityWindows, FitOptions


def iterative_method(bank: BankInputs, options: CreditOptions) -> DefaultRisk:
    """`iterative` on each row of `recent_returns`, with `equity_value`, `total_liabilities` and `rate`."""
    from riskmodels.credit.iterative import iterative

    fit = iterative(*_windows(bank, options))
    drift = chosen_drift(fit.drift, options)
    return checked_risk(
        default_point=bank.total_liabilities,
        rate=bank.rate,
        asset_value=fit.asset_value,
        asset_vol=fit.asset_vol,
        dd=_with_drift(fit.dd, fit.asset_vol, drift, bank, options),
        status=fit.status,
        extras=drift_figures(drift),
    )


def mle_method(bank: BankInputs, options: CreditOptions) -> DefaultRisk:
    """`mle` on the inputs of `iterative_method`. Its extras are `asset_vol_se`, `dd_lower` and `dd_upper`."""
    from riskmodels.credit.mle import mle

    fit = mle(*_windows(bank, options), confidence=options.mle_confidence)
    drift = chosen_drift(fit.drift, options)
    ends = (
        _with_drift(fit.dd_lower, fit.asset_vol_upper, drift, bank, options),
        _with_drift(fit.dd_upper, fit.asset_vol_lower, drift, bank, options),
    )
    return checked_risk(
        default_point=bank.total_liabilities,
        rate=bank.rate,
        asset_value=fit.asset_value,
        asset_vol=fit.asset_vol,
        dd=_with_drift(fit.dd, fit.asset_vol, drift, bank, options),
        status=fit.status,
        extras={
            "asset_vol_se": fit.asset_vol_se,
            "dd_lower": np.minimum(*ends),
            "dd_upper": np.maximum(*ends),
            **drift_figures(drift),
        },
    )


def _windows(bank: BankInputs, options: CreditOptions) -> tuple["EquityWindows", "FitOptions"]:
    from riskmodels.credit.equity_windows import EquityWindows, FitOptions

    returns = np.atleast_2d(bank.recent_returns)
    paths = np.exp(np.cumsum(np.pad(returns, ((0, 0), (1, 0))), axis=1))
    starts = np.arange(len(paths)) * paths.shape[1]
    stops = starts + np.isfinite(paths).sum(axis=1)
    windows = EquityWindows.rolling(
        paths.ravel(), starts, stops, bank.total_liabilities, bank.rate, equity_value=bank.equity_value
    )
    is_daily = np.isnan(bank.return_years)
    return windows, FitOptions(
        horizon=options.horizon,
        step=np.where(is_daily, 1 / options.trading_days, bank.return_years),
        min_returns=np.where(
            is_daily, options.min_returns, min(options.min_sparse_returns, options.min_returns)
        ),
        max_flat_share=options.max_flat_share,
    )


def _with_drift(
    d2: Floats, asset_vol: Floats, drift: Floats | None, bank: BankInputs, options: CreditOptions
) -> Floats:
    if drift is None:
        return d2
    shift: Floats = (drift - bank.rate) * np.sqrt(options.horizon) / asset_vol
    return d2 + shift
