"""How many failures a score catches, and whether a probability expects as many as there were."""

from dataclasses import replace

import numpy as np

from riskmodels.arrays import Booleans, Floats
from riskmodels.status import Flag, Status
from riskmodels.validation.intervals import Clusters, Estimate
from riskmodels.validation.statistics import counted_failures, with_interval


def share_caught(
    risk: Floats, fails: Booleans, clusters: Clusters, riskiest: float = 0.02, confidence: float = 0.95
) -> Estimate:
    """The share of the observations before a failure that lie among the `riskiest` share of all.

    Ties at the edge are shared out, so a score that never varies catches just `riskiest`.

    `riskiest` is a fraction. The other arguments, the statuses and the flags are as in `failure_auc`, and an
    observation whose `risk` is NaN is skipped.
    """
    kept = np.isfinite(risk)
    risk, fails, clusters = risk[kept], fails[kept], clusters.take(kept)
    counts = counted_failures(fails, clusters)
    if counts.status != Status.OK:
        return counts
    edge = np.quantile(risk, 1 - riskiest, method="inverted_cdf")
    at_edge = (riskiest * len(risk) - (risk > edge).sum()) / (risk == edge).sum()
    caught = np.where(risk[fails] == edge, at_edge, risk[fails] > edge)
    value = float(caught.mean())
    half = clusters.take(fails).half_width((caught - value) / len(caught), confidence)
    return with_interval(counts, value, np.clip([value - half, value + half], 0, 1))


def expected_over_observed(
    probability: Floats, fails: Booleans, clusters: Clusters, confidence: float = 0.95
) -> Estimate:
    """The sum of the probabilities over the number of observations that a failure followed.

    Args:
        probability: Each observation's probability of failure. One that is NaN is skipped.
        fails: Booleans, true where the bank failed within the horizon of that probability.
        clusters: Each observation's bank and year.
        confidence: Coverage of the interval, which is symmetric in the log.

    Returns:
        An `Estimate`. Above 1, the probabilities were too high. The status is NO_FAILURES if there was none.
    """
    kept = np.isfinite(probability)
    probability, fails, clusters = probability[kept], fails[kept], clusters.take(kept)
    counts = counted_failures(fails, clusters)
    if not fails.any():
        return replace(counts, status=Status.NO_FAILURES, flags=Flag(0))
    expected, observed = probability.sum(), fails.sum()
    half = clusters.half_width(probability / expected - fails / observed, confidence, counts.n_failures)
    value = float(expected / observed)
    return with_interval(replace(counts, status=Status.OK), value, value * np.exp([-half, half]))
