"""Distance to default, default probability and credit spreads."""

from riskmodels.credit.book import book_asset_vol
from riskmodels.credit.distance import default_probability, distance_to_default, logit_probability
from riskmodels.credit.interface import BankInputs, CreditOptions, DefaultRisk, Input
from riskmodels.credit.registry import METHODS, Method
from riskmodels.credit.solver import AssetFit, solve_assets
from riskmodels.credit.spreads import RiskyDebt, merton_debt, risk_premium

__all__ = [
    "METHODS",
    "AssetFit",
    "BankInputs",
    "CreditOptions",
    "DefaultRisk",
    "Input",
    "Method",
    "RiskyDebt",
    "book_asset_vol",
    "default_probability",
    "distance_to_default",
    "logit_probability",
    "merton_debt",
    "risk_premium",
    "solve_assets",
]
