"""Rank correlation, AUC and the median miss, each with a clustered interval. NaN observations are skipped."""

from dataclasses import dataclass, replace

import numpy as np
import scipy

from riskmodels.arrays import Booleans, Floats, Integers
from riskmodels.status import Flag, Status
from riskmodels.validation.intervals import Clusters, Estimate

FEWEST_OBSERVATIONS = 5
FEW_FAILURES = 10


def rank_correlation(first: Floats, second: Floats, clusters: Clusters, confidence: float = 0.95) -> Estimate:
    """Spearman's correlation. The interval is symmetric in Fisher's z.

    Args:
        first, second: Two measures of each observation. One with NaN in either is skipped.
        clusters: Each observation's bank and year.
        confidence: Coverage of the interval.

    Returns:
        An `Estimate` from -1 to 1. The status is TOO_FEW_OBSERVATIONS with fewer than 5, and DEGENERATE if a
        measure never varies.
    """
    kept = np.isfinite(first) & np.isfinite(second)
    clusters, size = clusters.take(kept), int(kept.sum())
    counts = Estimate(size, clusters.n_banks)
    if size < FEWEST_OBSERVATIONS:
        return replace(counts, status=Status.TOO_FEW_OBSERVATIONS)
    x, y = _Ordering.of(first[kept]), _Ordering.of(second[kept])
    u, v = (ordering.sum_below(np.ones(size)) / size - 0.5 for ordering in (x, y))
    var_u, var_v = (u * u).mean(), (v * v).mean()
    if min(var_u, var_v) == 0:
        return replace(counts, status=Status.DEGENERATE)
    scale = np.sqrt(var_u * var_v)
    value = float(np.clip((u * v).mean() / scale, -1, 1))

    # An observation counts once through its own ranks, and again by moving the ranks of those above it.
    by_u, by_v = v / scale - value * u / var_u, u / scale - value * v / var_v
    influence = (u * by_u + v * by_v) / 2 - (x.sum_below(by_u) + y.sum_below(by_v)) / size
    half = clusters.half_width((influence - influence.mean()) / size, confidence)
    if abs(value) > 1 - 1e-12:
        return with_interval(counts, value, np.full(2, np.nan))
    return with_interval(counts, value, np.tanh(np.arctanh(value) + np.array([-half, half]) / (1 - value**2)))


def failure_auc(risk: Floats, fails: Booleans, clusters: Clusters, confidence: float = 0.95) -> Estimate:
    """The chance that an observation before a failure shows more risk than another, with ties as half.

    The interval is symmetric in the logit. It has as many degrees of freedom as banks failed, less one,
    however many periods each of them supplies.

    Args:
        risk: A score that is higher for a riskier bank, so negate a distance to default. NaN is skipped.
        fails: Booleans, true where the bank failed within your horizon after the observation.
        clusters: Each observation's bank and year.
        confidence: Coverage of the interval.

    Returns:
        An `Estimate` in which 0.5 is no skill and 1 is perfect. The status is NO_FAILURES if `fails` is never
        true, and TOO_FEW_OBSERVATIONS if it is never false. Under 10 failed banks are flagged FEW_FAILURES.
    """
    kept = np.isfinite(risk)
    fails, clusters = fails[kept], clusters.take(kept)
    counts = counted_failures(fails, clusters)
    if counts.status != Status.OK:
        return counts
    n_failing, n_sound = int(fails.sum()), int((~fails).sum())
    ordering = _Ordering.of(risk[kept])
    sound_below, failing_above = (
        ordering.sum_below((~fails).astype(float)) / n_sound,
        1 - ordering.sum_below(fails.astype(float)) / n_failing,
    )
    value = float(sound_below[fails].mean())
    influence = np.where(fails, (sound_below - value) / n_failing, (failing_above - value) / n_sound)
    half = clusters.half_width(influence, confidence, counts.n_failures)
    if value in (0, 1):
        return with_interval(counts, value, np.full(2, np.nan))
    return with_interval(
        counts,
        value,
        scipy.special.expit(scipy.special.logit(value) + np.array([-half, half]) / (value * (1 - value))),
    )


def counted_failures(fails: Booleans, clusters: Clusters) -> Estimate:
    """An estimate with its counts and no value yet. Its status says if one of the two outcomes is absent."""
    n_failures = clusters.take(fails).n_banks
    counts = Estimate(len(fails), clusters.n_banks, n_failures=n_failures, n_before_failure=int(fails.sum()))
    if fails.all():
        return replace(counts, status=Status.TOO_FEW_OBSERVATIONS)
    if not fails.any():
        return replace(counts, status=Status.NO_FAILURES)
    return replace(counts, flags=Flag.FEW_FAILURES) if n_failures < FEW_FAILURES else counts


def median_miss_factor(
    estimate: Floats, quote: Floats, clusters: Clusters, confidence: float = 0.95
) -> Estimate:
    """The typical factor between an estimate and its quote: exp(median |ln(estimate / quote)|).

    Args:
        estimate, quote: In one unit. A pair is skipped if either is missing or not above zero.
        clusters: Each observation's bank and year.
        confidence: Coverage of the interval, which is Woodruff's (1952).

    Returns:
        An `Estimate` in which 1 is exact, and 2 means that half of the estimates lie between half and twice
        the quote. The status is TOO_FEW_OBSERVATIONS with fewer than 5 pairs.
    """
    kept = (estimate > 0) & (quote > 0)
    clusters, misses = clusters.take(kept), np.abs(np.log(estimate[kept] / quote[kept]))
    counts = Estimate(len(misses), clusters.n_banks)
    if len(misses) < FEWEST_OBSERVATIONS:
        return replace(counts, status=Status.TOO_FEW_OBSERVATIONS)
    median = np.median(misses)
    is_below = misses <= median
    half = clusters.half_width((is_below - is_below.mean()) / len(misses), confidence)
    bounds = np.exp(np.quantile(misses, [0.5 - half, 0.5 + half])) if half < 0.5 else np.full(2, np.nan)
    return with_interval(counts, float(np.exp(median)), bounds)


def ranks_within(values: Floats, group: Integers, fewest: int = 3) -> Floats:
    """Each value's rank in its group, as a share in (0, 1): (mid-rank - 0.5) / size, rising with the value.

    Args:
        values: One-dimensional. NaN gives NaN, and does not count in its group's size.
        group: Each value's group, such as its period, as an integer code from 0.
        fewest: A group with fewer values gives NaN.
    """
    ranks = np.full(len(values), np.nan)
    kept = np.isfinite(values)
    groups = group[kept]
    sizes = np.bincount(groups)
    ordering = _Ordering.of(groups * len(values) + _Ordering.of(values[kept]).level)
    below = ordering.sum_below(np.ones(len(groups))) - (np.cumsum(sizes) - sizes)[groups]
    ranks[kept] = np.where(sizes[groups] >= fewest, below / sizes[groups], np.nan)
    return ranks


def with_interval(counts: Estimate, value: float, bounds: Floats) -> Estimate:
    flags = counts.flags if np.isfinite(bounds).all() else counts.flags | Flag.NO_INTERVAL
    return replace(counts, value=value, lower=float(bounds[0]), upper=float(bounds[1]), flags=flags)


@dataclass(frozen=True)
class _Ordering:
    level: Integers
    """The place of each value among the distinct ones."""

    @classmethod
    def of(cls, values: Floats | Integers) -> "_Ordering":
        return cls(np.unique(values, return_inverse=True)[1])

    def sum_below(self, weights: Floats) -> Floats:
        """The weight of the lower values, and half that of the equal ones."""
        at_level = np.bincount(self.level, weights)
        below: Floats = (np.cumsum(at_level) - at_level / 2)[self.level]
        return below
