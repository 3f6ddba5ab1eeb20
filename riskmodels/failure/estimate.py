"""From a bank's drivers to its probability of failure, with an interval and reasons."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import ArrayLike, NDArray

from riskmodels.arrays import Floats, Integers, as_floats
from riskmodels.failure.drivers import DRIVERS, Drivers
from riskmodels.failure.level import PRIOR_FAILURES, YEAR_SD, Panel, anchor, experience
from riskmodels.failure.model import FailureModel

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
    `own_failures`.
    """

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
    panel
        The country and date of each row. With it, the level is anchored to each country's history and learns
        from its failures. Without it, the level is that of the data behind the model.
    long_run_rate
        The share of banks that fail in an average year, for all rows or for each. The odds are scaled by its
        ratio to the model's own.
    confidence
        Coverage of the interval, which allows for errors in the curves, for unknown drivers, for an uncertain
        level, and for the year being better or worse than most.

    Examples
    --------
    >>> risk = failure_risk(shipped_model(), {"equity_to_assets": [0.11, 0.03]})
    >>> risk.probability[0]  # within one year
    """
    log_odds, variance, alone, basis_no, contributions = _log_odds(
        model, driver_arrays(drivers), panel, long_run_rate, is_anchored, learns_from_failures
    )
    margin = scipy.special.ndtri((1 + confidence) / 2) * np.sqrt(variance)
    probability, lower, upper = (_cumulative(log_odds + side * margin) for side in (0, -1, 1))
    return FailureRisk(probability, lower, upper, scipy.special.expit(alone), basis_no, contributions)


def _log_odds(
    model: FailureModel,
    values: Mapping[str, Floats],
    panel: Panel | None,
    long_run_rate: ArrayLike | None,
    is_anchored: bool,
    learns_from_failures: bool,
) -> tuple[Floats, Floats, Floats, Integers, dict[str, Floats]]:
    """Each year's log-odds, their variance, the first year's by statements alone, the basis and the parts."""
    statements, market = model.statements.read(values), model.market.read(values)
    has_statements, has_market = np.isfinite(statements.log_odds[0]), np.isfinite(market.log_odds[0])
    has_both = has_statements & has_market
    by_statements = np.where(has_both, model.both.statements[:, None], has_statements)
    by_market = np.where(has_both, model.both.market[:, None], has_market)
    offset = np.where(has_statements | has_market, has_both * model.both.intercept[:, None], np.nan)

    anchored = anchor(statements.log_odds[0], panel, model.long_run_rate) if panel and is_anchored else 0
    scaled = 0 if long_run_rate is None else np.log(np.asarray(long_run_rate) / model.long_run_rate)
    level = by_statements * anchored + scaled
    log_odds = (
        offset
        + by_statements * np.nan_to_num(statements.log_odds)
        + by_market * np.nan_to_num(market.log_odds)
        + level
    )
    learnt, level_variance = np.zeros(len(has_both)), np.array(1 / PRIOR_FAILURES)
    if panel and learns_from_failures:
        learnt, level_variance = experience(scipy.special.expit(log_odds[0]), panel)
    log_odds += learnt

    of_curves = by_statements[0] ** 2 * statements.variance + by_market[0] ** 2 * market.variance
    # In place, because a national system has millions of rows.
    for weight, reading in ((by_statements[0], statements), (by_market[0], market)):
        for part in reading.contributions.values():
            np.multiply(part, weight, out=part)
    base = offset[0] + by_statements[0] * statements.base + by_market[0] * market.base
    contributions = {
        "base": base,
        "country_level": np.where(np.isnan(base), np.nan, level[0]),
        "own_failures": np.where(np.isnan(base), np.nan, learnt),
        # A model may have been fitted without some drivers.
        **dict.fromkeys(DRIVERS, np.full(len(base), np.nan)),
        **statements.contributions,
        **market.contributions,
    }
    alone = statements.log_odds[0] + anchored + scaled + learnt
    variance = of_curves + level_variance + YEAR_SD**2
    return log_odds, variance, alone, has_statements + 2 * has_market, contributions


def grade(probability: ArrayLike) -> NDArray[np.str_]:
    """The name of each probability's band in `GRADES`; empty for NaN."""
    values = np.asarray(probability, dtype=np.float64)
    band = np.searchsorted(list(GRADES.values()), values, side="right")
    return np.array(["", *GRADES])[np.where(np.isnan(values), 0, band)]


def driver_arrays(drivers: Drivers) -> Mapping[str, Floats]:
    """Every driver as a flat array of one length, with NaN for those that are left out."""
    if strange := set(drivers) - set(DRIVERS):
        raise ValueError(f"{min(strange)} is not a driver. The drivers are {', '.join(DRIVERS)}.")
    arrays = as_floats(*(drivers.get(name, np.nan) for name in DRIVERS))
    return {name: array.ravel() for name, array in zip(DRIVERS, arrays, strict=True)}


def _cumulative(log_odds: Floats) -> Floats:
    """The chance of failing by the end of each year, from the log-odds of failing in it."""
    log_survival = scipy.special.log_expit(-np.minimum(log_odds, LARGEST_LOG_ODDS))
    return np.asarray(-np.expm1(np.cumsum(log_survival, axis=0)))
