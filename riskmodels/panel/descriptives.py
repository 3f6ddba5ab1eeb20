"""Descriptive statistics, correlations and variance inflation factors of a regression's variables."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
import scipy

from riskmodels.arrays import Floats
from riskmodels.panel.results import HypothesisTest

_PANEL_ROWS = "it treats bank-periods as independent, and is a large-sample test"


@dataclass(frozen=True)
class Descriptive:
    """`sd` is the sample one. `kurtosis` is 3 for a normal variable. The dependent variable has no `vif`."""

    name: str
    n_obs: int
    mean: float
    median: float
    sd: float
    min: float
    max: float
    skewness: float
    kurtosis: float
    jarque_bera: HypothesisTest
    vif: float | None


@dataclass(frozen=True)
class Correlation:
    """Pearson's correlation of two named variables.

    `p_value` is two-sided, of no correlation. It takes the rows to be independent.
    """

    first: str
    second: str
    value: float
    p_value: float | None = None


def describe(name: str, values: Floats, vif: float | None) -> Descriptive:
    """Moments of a variable that varies, and JB = n (skewness^2 + (kurtosis - 3)^2 / 4) / 6.

    A small p-value rejects normality.
    """
    mean, sd = float(values.mean()), standard_deviation(values)
    scores = (values - mean) / sd
    scores -= scores.mean()
    squares = scores * scores
    skewness = float(np.mean(squares * scores) / squares.mean() ** 1.5)
    kurtosis = float(np.mean(squares * squares) / squares.mean() ** 2)
    statistic = values.size * (skewness**2 + (kurtosis - 3) ** 2 / 4) / 6
    p_value = float(scipy.special.chdtrc(2, statistic))
    return Descriptive(
        name=name,
        n_obs=values.size,
        mean=mean,
        median=float(np.median(values)),
        sd=sd,
        min=float(values.min()),
        max=float(values.max()),
        skewness=skewness,
        kurtosis=kurtosis,
        jarque_bera=HypothesisTest("jarque_bera", statistic, p_value, 2, caveat=_PANEL_ROWS),
        vif=vif,
    )


def standard_deviation(values: Floats) -> float:
    """The sample one, also for values, such as probabilities of default, whose squares underflow."""
    unit = np.max(np.abs(values))
    return float(np.std(values / unit, ddof=1) * unit)


def correlations(names: Sequence[str], matrix: Floats) -> tuple[Correlation, ...]:
    """Pearson's correlation of each pair of columns, once."""
    table = np.atleast_2d(np.corrcoef(matrix, rowvar=False))
    pairs = combinations(range(len(names)), 2)
    # Student's t test on n - 2 degrees of freedom, in a form that also holds at a correlation of 1.
    p_values = scipy.special.betainc((len(matrix) - 2) / 2, 0.5, 1 - table**2)
    return tuple(Correlation(names[i], names[j], float(table[i, j]), float(p_values[i, j])) for i, j in pairs)


def variance_inflation(regressors: Floats) -> Floats:
    """1 / (1 - R^2) of each column on the others and a constant: the inverse correlation's diagonal."""
    return np.diag(np.linalg.inv(np.atleast_2d(np.corrcoef(regressors, rowvar=False))))
