"""The real-world probability that a bank fails or is rescued, from its statements, its shares or both."""

from riskmodels.failure.drivers import CORRECTIONS, DRIVERS
from riskmodels.failure.estimate import BASES, GRADES, FailureRisk, failure_risk, grade
from riskmodels.failure.fit import History, fit_model
from riskmodels.failure.level import Panel
from riskmodels.failure.model import FailureModel
from riskmodels.failure.model_file import model_from_toml, model_to_toml, shipped_model

__all__ = [
    "BASES",
    "CORRECTIONS",
    "DRIVERS",
    "GRADES",
    "FailureModel",
    "FailureRisk",
    "History",
    "Panel",
    "failure_risk",
    "fit_model",
    "grade",
    "model_from_toml",
    "model_to_toml",
    "shipped_model",
]
