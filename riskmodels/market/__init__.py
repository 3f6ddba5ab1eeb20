"""Market risk: rolling VaR and ES forecasts and their backtests.

Start with `forecast_var`, and test its forecasts with `riskmodels.market.backtest.backtest_var`. Returns are
daily log returns, oldest first. VaR and ES are positive losses in the same unit, and a confidence level q is
a fraction such as 0.99.
"""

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
