"""From a bank's drivers to its probability of failure, with an interval and reasons."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import scipy
from numpy.typing import ArrayLike, NDArray

from riskmodels.arrays import Booleans, Floats, Integers, as_floats
from riskmodels.failure.drivers import CORRECTIONS, DRIVERS, RANK, Drivers
from riskmodels.failure.level import YEAR_SD, Panel
from riskmodels.failure.log_odds import Choices, in_one_country, in_own_country
from riskmodels.failure.model import FailureModel
from riskmodels.failure.readings import corrected

BASES = ("", "statements", "market", "both")
GRADES = {"minimal": 0.0, "low": 0.001, "moderate": 0.003, "elevated": 0.01, "high": 0.03, "severe": 0.1}
"""The lowest probability of each grade. These are not agency ratings."""
# Keeps a probability short of 1 and its hazard finite, whatever a user's own model holds.
LARGEST_LOG_ODDS = 10.0


@dataclass(frozen=True)
class FailureRisk:
    """Figures are NaN for a bank with neither `equity_to_assets` nor `recent_equity_vol`."""

    probability: Floats
    """Of failing or being rescued within 1, 2 and 3 years, by (years, bank)."""
    lower: Floats
    upper: Floats
    by_statements_alone: Floats
    """The one-year probability that the bank would have without share prices."""
    basis_no: Integers
    """Position in `BASES`."""
    contributions: dict[str, Floats]
    """Parts that add up to the log-odds of the one-year probability; NaN where one does not apply.

    Beside the drivers there are `base` (a median bank that reports the same items), `country_level` and
    `own_failures`, and for a model of several countries `statements_floor` and the ranks.
    """
    values: Mapping[str, Floats] = field(default_factory=dict)
    """Each driver as the model read it, after any correction."""
    is_level_assumed: Booleans = field(default_factory=lambda: np.zeros(0, dtype=bool))
    """The model does not know the bank's country, and its failures have not yet said much."""
    anchor_shift: Floats = field(default_factory=lambda: np.zeros(0))
    """The part of `country_level` that takes a country's statements for other norms, and not for risk."""

    @property
    def basis(self) -> NDArray[np.str_]:
        """statements, market or both; empty where there is no figure."""
        return np.array(BASES)[self.basis_no]


def failure_risk(
    model: FailureModel,
    drivers: Drivers,
    panel: Panel | None = None,
    *,
    long_run_rate: ArrayLike | None = None,
    is_anchored: bool = True,
    learns_from_failures: bool = True,
    confidence: float = 0.9,
) -> FailureRisk:
    """Each bank's real-world probability of failure.

    Parameters
    ----------
    drivers
        Fractions by the names in `DRIVERS`. `equity_to_assets` or `recent_equity_vol` is enough.
        Those in `CORRECTIONS`, and any that a fitted model ranks, may be added.
    panel
        The country and date of each row. With it, each country has its own level and slope, which learn
        from its failures. Without it, they are those of the banks behind the model's curves.
    long_run_rate
        The share of banks that fail in an average year, for all rows or for each. The odds are scaled by its
        ratio to the model's own. NaN gives none for a row.
    confidence
        Coverage of the interval, which allows for errors in the curves, for unknown drivers, for an uncertain
        level, and for the year being better or worse than most.

    Examples
    --------
    >>> risk = failure_risk(shipped_model(), {"equity_to_assets": [0.11, 0.03]})
    >>> risk.probability[0]  # within one year
    """
    values = driver_arrays(drivers)
    rate = np.asarray(np.nan if long_run_rate is None else long_run_rate, dtype=np.float64)
    choices = Choices(rate, is_anchored, learns_from_failures)
    if model.countries:
        values = corrected(values, panel)
        unknown = np.full(len(values[DRIVERS[0]]), np.nan)
        values = dict.fromkeys(model.statements.curves, unknown) | values
        found = in_own_country(model, model.countries, values, panel, choices)
    else:
        found = in_one_country(model, values, panel, choices)
    margin = scipy.special.ndtri((1 + confidence) / 2) * np.sqrt(found.variance + YEAR_SD**2)
    probability, lower, upper = (_cumulative(found.by_year + side * margin) for side in (0, -1, 1))
    alone = scipy.special.expit(found.by_statements_alone)
    return FailureRisk(
        probability,
        lower,
        upper,
        alone,
        found.basis_no,
        found.contributions,
        values,
        found.is_level_assumed,
        found.anchor_shift,
    )


def grade(probability: ArrayLike) -> NDArray[np.str_]:
    """The name of each probability's band in `GRADES`; empty for NaN."""
    values = np.asarray(probability, dtype=np.float64)
    band = np.searchsorted(list(GRADES.values()), values, side="right")
    return np.array(["", *GRADES])[np.where(np.isnan(values), 0, band)]


def driver_arrays(drivers: Drivers) -> Mapping[str, Floats]:
    """Every driver as a flat array of one length, with NaN for those that are left out."""
    names = (*DRIVERS, *CORRECTIONS, *(name for name in drivers if name.startswith(RANK)))
    if strange := set(drivers) - set(names):
        raise ValueError(f"{min(strange)} is not a driver. The drivers are {', '.join(DRIVERS)}.")
    arrays = as_floats(*(drivers.get(name, np.nan) for name in names))
    return {name: array.ravel() for name, array in zip(names, arrays, strict=True)}


def _cumulative(log_odds: Floats) -> Floats:
    """The chance of failing by the end of each year, from the log-odds of failing in it."""
    log_survival = scipy.special.log_expit(-np.minimum(log_odds, LARGEST_LOG_ODDS))
    return np.asarray(-np.expm1(np.cumsum(log_survival, axis=0)))
