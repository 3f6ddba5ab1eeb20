"""The models of a run, each after those whose results it reads."""

from typing import Any

from flows.modelling import backtests, default_risk, spreads, studies, var_forecasts
from flows.modelling.model import Model

MODELS: tuple[Model[Any], ...] = (
    default_risk.MODEL,
    var_forecasts.MODEL,
    spreads.MODEL,
    backtests.MODEL,
    *studies.MODELS,
)
