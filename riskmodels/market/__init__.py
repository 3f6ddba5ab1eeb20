"""Market risk: rolling VaR and ES forecasts and their backtests."""

from riskmodels.market.forecast import TailForecast, forecast_var
from riskmodels.market.options import VarOptions
from riskmodels.market.registry import DEFAULT_METHODS, METHODS, Method, check_methods

__all__ = [
    "DEFAULT_METHODS",
    "METHODS",
    "Method",
    "TailForecast",
    "VarOptions",
    "check_methods",
    "forecast_var",
]
