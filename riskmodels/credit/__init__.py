"""Distance to default, default probability and credit spreads.

Start with `solve_assets` and `merton_debt`, or give `BankInputs` to any of `METHODS`.

Money may be in any one unit. Rates, volatilities and spreads are fractions a year, rates are continuously
compounded, and times are in years. NaN means unknown. The equations use these symbols:

    E, sE   market value of equity, and its volatility     F   total liabilities
    V, s    value of assets, and its volatility            X   default point, or strike
    r, mu   risk-free rate, and real-world drift of V      T   horizon, or maturity
    N       the standard normal distribution function      R   recovery rate
"""

from riskmodels.credit.book import book_asset_vol
from riskmodels.credit.calibrated import BankDays, calibrate, equity_cushion
from riskmodels.credit.cox import cox_spread, cox_survival
from riskmodels.credit.distance import default_probability, distance_to_default, logit_probability
from riskmodels.credit.first_passage import first_passage_debt
from riskmodels.credit.interface import BankInputs, CreditOptions, DefaultRisk, Input
from riskmodels.credit.reduced_form import (
    par_spreads,
    piecewise_hazards,
    piecewise_survival,
    reduced_form_debt,
)
from riskmodels.credit.registry import METHODS, Method
from riskmodels.credit.solver import AssetFit, solve_assets
from riskmodels.credit.spreads import RiskyDebt, merton_debt, risk_premium
from riskmodels.credit.stress import Shock, shocked
from riskmodels.credit.vasicek import ShortRate, fit_short_rate, vasicek_debt

__all__ = [
    "METHODS",
    "AssetFit",
    "BankDays",
    "BankInputs",
    "CreditOptions",
    "DefaultRisk",
    "Input",
    "Method",
    "RiskyDebt",
    "Shock",
    "ShortRate",
    "book_asset_vol",
    "calibrate",
    "cox_spread",
    "cox_survival",
    "default_probability",
    "distance_to_default",
    "equity_cushion",
    "first_passage_debt",
    "fit_short_rate",
    "logit_probability",
    "merton_debt",
    "par_spreads",
    "piecewise_hazards",
    "piecewise_survival",
    "reduced_form_debt",
    "risk_premium",
    "shocked",
    "solve_assets",
    "vasicek_debt",
]
