"""The KMV distance: default comes when assets fall to the debts that are due soon."""

import numpy as np

from riskmodels.credit.interface import BankInputs, CreditOptions, DefaultRisk, checked_risk
from riskmodels.credit.solver import solve_assets
from riskmodels.status import Flag

# The share of the consistent distance that the papers' form may lose before it is flagged.
LARGEST_LOSS_TO_DISCOUNTING = 0.25


def kmv(bank: BankInputs, options: CreditOptions) -> DefaultRisk:
    """dd = (V - X) / (s V √T), with X = short-term + half of long-term liabilities.

    Where the split is unknown X is total liabilities, and the row is flagged.

    V is about E + X exp(-rT), so comparing it with X itself takes a year's interest off the cushion, and at
    a high rate a sound bank's distance is negative. Such a row is flagged. With
    `kmv_discounts_default_point`, dd = (V - X exp(-rT)) / (s V √T), which has no such fault.

    It reads what `merton` does, and `short_term_liabilities` and `long_term_liabilities`. V, s and the status
    come from `solve_assets`.
    """
    split_point = bank.short_term_liabilities + options.kmv_long_term_weight * bank.long_term_liabilities
    has_split = np.isfinite(split_point)
    default_point = np.where(has_split, split_point, bank.total_liabilities)
    strike = bank.total_liabilities if options.kmv_strike_is_total_liabilities else default_point
    fit = solve_assets(bank.equity_value, bank.equity_vol, strike, bank.rate, options.horizon)
    asset_sd = fit.asset_vol * np.sqrt(options.horizon)
    discounted_point = default_point * np.exp(-bank.rate * options.horizon)
    barrier = discounted_point if options.kmv_discounts_default_point else default_point
    lost = barrier - discounted_point
    is_understated = lost > LARGEST_LOSS_TO_DISCOUNTING * np.abs(fit.asset_value - discounted_point)
    return checked_risk(
        default_point=default_point,
        rate=bank.rate,
        asset_value=fit.asset_value,
        asset_vol=fit.asset_vol,
        dd=(fit.asset_value - barrier) / (asset_sd * fit.asset_value),
        status=fit.status,
        flags=np.where(has_split, 0, Flag.NO_LIABILITY_SPLIT)
        | np.where(is_understated, Flag.UNDERSTATED_BY_RATE, 0),
    )
