"""The models of a run, each after those whose results it reads."""

from typing import Any

from flows.modelling import (
    backtests,
    default_risk,
    sector,
    spreads,
    stress,
    studies,
    validation,
    var_forecasts,
)
from flows.modelling.model import Model

MODELS: tuple[Model[Any], ...] = (
    default_risk.MODEL,
    var_forecasts.MODEL,
    spreads.MODEL,
    backtests.MODEL,
    stress.MODEL,
    sector.MODEL,
    validation.MODEL,
    *studies.MODELS,
)
