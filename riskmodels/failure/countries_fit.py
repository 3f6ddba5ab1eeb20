"""Fitting each country's level and slope, the weight of the ranks, and the prior that they lie around."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from riskmodels.arrays import Floats
from riskmodels.failure.countries import LEAST_SLOPE, Countries, Country
from riskmodels.failure.logit import fit_logit
from riskmodels.failure.scorecard_fit import FEWEST_FAILURES, Outcomes

# With fewer countries beside the home ones, the prior and the ranks' weight are kept from the fallback.
FEWEST_COUNTRIES = 3
# So few countries understate how far the next may lie from them.
LEAST_LEVEL_SD, LEAST_SLOPE_SD = 1.5, 0.25
# That weight is meant for the next country, so none counts for more than so many failures in finding it.
MOST_FAILURES = 30
# A few failures leave a slope loose, so it is drawn to halfway between none and the slope at home.
PRIOR_SLOPE, PRIOR_SLOPE_SD = 0.5, 0.3


@dataclass(frozen=True)
class Sample:
    """Observations of unlisted banks outside the home countries."""

    country: NDArray[np.str_]
    distance: Floats
    """The score less that of the country's median bank."""
    lowness: Floats
    """By how much its ranks together lie below the middle."""
    outcomes: Outcomes


def fit_countries(home: tuple[str, ...], at_home: Country, sample: Sample, fallback: Countries) -> Countries:
    rows = {str(name): sample.country == name for name in np.unique(sample.country)}
    n_failures = {name: sample.outcomes.take(own).n_failures() for name, own in rows.items()}
    rows = {name: own for name, own in rows.items() if n_failures[name] >= FEWEST_FAILURES}
    fails = sample.outcomes.fails[0]
    fitted = replace(fallback, home=home, home_median=at_home.level, others={})

    if len(rows) >= FEWEST_COUNTRIES:
        weights = sum(own * min(1, MOST_FAILURES / n_failures[name]) for name, own in rows.items())
        design = np.column_stack([*rows.values(), sample.distance, sample.lowness])
        penalty = np.zeros((len(rows) + 2,) * 2)
        lowest = np.array([*[-np.inf] * len(rows), LEAST_SLOPE, 0])
        found = fit_logit(
            design, fails, sample.outcomes.years * weights, penalty, lowest, np.maximum(lowest, 0)
        )
        fitted = replace(fitted, rank_weight=float(found[-1] / found[-2]))

    distance = sample.distance + fitted.rank_weight * sample.lowness
    others = {}
    for name, own in rows.items():
        design, weights = (
            np.column_stack([np.ones(own.sum()), distance[own]]),
            np.full(own.sum(), sample.outcomes.years),
        )
        penalty, lowest = np.diag([0, PRIOR_SLOPE_SD**-2]), np.array([-np.inf, LEAST_SLOPE])
        prior = np.array([0, PRIOR_SLOPE])
        others[name] = Country(
            float(fails[own].mean()), *fit_logit(design, fails[own], weights, penalty, lowest, prior).tolist()
        )
    if len(others) < FEWEST_COUNTRIES:
        return replace(fitted, others=others)
    rate, level, slope = np.array(
        [(each.rate, each.level, each.slope) for each in (at_home, *others.values())]
    ).T
    return replace(
        fitted,
        others=others,
        prior=Country(float(np.exp(np.log(rate).mean())), float(level.mean()), float(slope.mean())),
        level_sd=max(float(level.std(ddof=1)), LEAST_LEVEL_SD),
        slope_sd=max(float(slope.std(ddof=1)), LEAST_SLOPE_SD),
    )
