"""Backtests of the forecasts, the capital charge and the recommended method, for each bank and period."""

from flows.modelling.backtests.model import MODEL

__all__ = ["MODEL"]
