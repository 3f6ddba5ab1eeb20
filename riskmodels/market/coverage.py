"""Tests of how often, and how independently, a VaR is violated. All work on counts, elementwise."""

from enum import IntEnum

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

from riskmodels.arrays import Floats, as_floats

Codes = NDArray[np.uint8]


class Zone(IntEnum):
    """The colour of Basel's traffic-light test. UNKNOWN means that there was no day to test."""

    UNKNOWN = 0
    GREEN = 1
    AMBER = 2
    RED = 3


class Verdict(IntEnum):
    """The rule of thumb of `ratio_verdict`. UNKNOWN means that there was no ratio."""

    UNKNOWN = 0
    GOOD = 1
    ACCEPTABLE = 2
    DEFECTIVE = 3


def _deviance(observed: Floats, expected: Floats) -> Floats:
    """One cell's share of a likelihood ratio: 2 (O ln(O/E) - O + E), with 0 ln 0 = 0."""
    deviance: Floats = 2 * np.maximum(special.kl_div(observed, expected), 0)
    return deviance


def _chi_square_p(statistic: Floats) -> Floats:
    p: Floats = special.erfc(np.sqrt(statistic / 2))  # one degree of freedom
    return p


def kupiec(n_violations: ArrayLike, n_days: ArrayLike, level: float) -> tuple[Floats, Floats]:
    """The proportion-of-failures statistic and its p-value; NaN with no days.

    LR = 2 [x ln(x / (n (1 - q))) + (n - x) ln((n - x) / (n q))], chi-square on one degree of freedom.

    x is `n_violations`, n is `n_days` and q is `level`, such as 0.99. The counts broadcast.
    """
    x, n = as_floats(n_violations, n_days)
    statistic = np.where(n > 0, _deviance(x, n * (1 - level)) + _deviance(n - x, n * level), np.nan)
    return statistic, _chi_square_p(statistic)


def independence(n00: ArrayLike, n01: ArrayLike, n10: ArrayLike, n11: ArrayLike) -> tuple[Floats, Floats]:
    """Christoffersen's statistic and its p-value; NaN with no pair of days.

    n01 counts a quiet day followed by a violation, and so on. LR = 2 sum of nij ln(nij n / (ni. n.j)),
    chi-square on one degree of freedom.
    """
    a, b, c, d = as_floats(n00, n01, n10, n11)
    n = np.where(a + b + c + d > 0, a + b + c + d, np.nan)
    statistic = (
        _deviance(a, (a + b) * (a + c) / n)
        + _deviance(b, (a + b) * (b + d) / n)
        + _deviance(c, (c + d) * (a + c) / n)
        + _deviance(d, (c + d) * (b + d) / n)
    )
    return statistic, _chi_square_p(statistic)


def basel_zone(
    n_exceptions: ArrayLike, n_days: ArrayLike, level: float, points: tuple[float, float] = (0.95, 0.9999)
) -> Codes:
    """Amber once the binomial P(X <= exceptions) reaches the first of `points`, and red at the second.

    No exception is always green, though over a few days P(X <= 0) is itself above 95%.

    The counts broadcast, and the result holds `Zone` codes. In 250 days at a `level` of 0.99, amber starts at
    5 exceptions and red at 10.
    """
    x, n = np.asarray(n_exceptions, dtype=np.int64), np.asarray(n_days, dtype=np.int64)
    probability = special.bdtr(x, n, 1 - level)
    return np.select(
        [n == 0, (x == 0) | (probability < points[0]), probability < points[1]],
        [Zone.UNKNOWN, Zone.GREEN, Zone.AMBER],
        Zone.RED,
    ).astype(np.uint8)


def ratio_verdict(
    violation_ratio: ArrayLike,
    good: tuple[float, float] = (0.8, 1.2),
    acceptable: tuple[float, float] = (0.5, 1.5),
) -> Codes:
    """The rule of thumb for violations over expected violations. Each range includes its ends.

    The result holds `Verdict` codes in the ratio's shape. NaN is UNKNOWN.
    """
    ratio = np.round(np.asarray(violation_ratio, dtype=np.float64), 9)  # 1 - 0.99 is not quite 0.01
    return np.select(
        [np.isnan(ratio), *((low <= ratio) & (ratio <= high) for low, high in (good, acceptable))],
        [Verdict.UNKNOWN, Verdict.GOOD, Verdict.ACCEPTABLE],
        Verdict.DEFECTIVE,
    ).astype(np.uint8)
