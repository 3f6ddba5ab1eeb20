"""Distance to default from balance sheets alone, for firms with no share price."""

import numpy as np
from numpy.typing import ArrayLike

from riskmodels.arrays import Floats
from riskmodels.credit.distance import distance_to_default
from riskmodels.credit.drift import chosen_drift, drift_figures
from riskmodels.credit.interface import BankInputs, CreditOptions, DefaultRisk, checked_risk
from riskmodels.status import Flag, Status

# Identical balance sheets leave a variance that is only rounding.
SMALLEST_ASSET_VOL = 1e-9


def book_asset_vol(yearly_assets: ArrayLike, min_years: int = 3) -> Floats:
    """Asset volatility from balance sheets: s² = ln(1 + variance / mean²), with the sample variance.

    This is the dispersion of the level of assets, so steady growth counts as risk.

    Args:
        yearly_assets: Total assets a year apart, as (..., years). NaN is skipped.
        min_years: With fewer known totals the result is NaN.

    Returns:
        s as a fraction, in the shape (...).
    """
    assets = np.asarray(yearly_assets, dtype=np.float64)
    n_years = np.isfinite(assets).sum(axis=-1)
    with np.errstate(divide="ignore", invalid="ignore"):
        mean = np.nansum(assets, axis=-1) / n_years
        relative_variance = np.nansum((assets / np.expand_dims(mean, -1) - 1) ** 2, axis=-1) / (n_years - 1)
        return np.where(n_years >= min_years, np.sqrt(np.log1p(relative_variance)), np.nan)


def chosen_asset_vol(bank: BankInputs, options: CreditOptions) -> Floats:
    estimated = book_asset_vol(bank.yearly_assets, options.book_min_years)
    return np.where(np.isfinite(bank.assumed_asset_vol), bank.assumed_asset_vol, estimated)


def book(bank: BankInputs, options: CreditOptions) -> DefaultRisk:
    """dd = d2 with V = total assets, X = total liabilities and s from `book_asset_vol`.

    It reads `total_assets`, `total_liabilities`, `rate` and `yearly_assets`. An `assumed_asset_vol` replaces
    the estimate of s, and is flagged. Too few years are INSUFFICIENT_HISTORY, and assets that never change
    are DEGENERATE. A drift in the options replaces the rate.
    """
    asset_vol = chosen_asset_vol(bank, options)
    drift = chosen_drift(bank.past_growth + asset_vol**2 / 2, options)
    growth = bank.rate if drift is None else drift
    return checked_risk(
        default_point=bank.total_liabilities,
        rate=bank.rate,
        asset_value=bank.total_assets,
        asset_vol=asset_vol,
        dd=distance_to_default(bank.total_assets, asset_vol, bank.total_liabilities, growth, options.horizon),
        status=np.select(
            [np.isnan(asset_vol) | (options.own_drift & np.isnan(growth)), asset_vol < SMALLEST_ASSET_VOL],
            [Status.INSUFFICIENT_HISTORY, Status.DEGENERATE],
            Status.OK,
        ),
        flags=np.where(np.isfinite(bank.assumed_asset_vol), Flag.ASSUMED_ASSET_VOL, 0),
        extras=drift_figures(drift),
    )
