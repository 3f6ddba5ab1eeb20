"""How well a measure of risk agrees with quotes, with failures and with other measures.

The statistics take one-dimensional NumPy arrays of one length, with an element for each observation: one
bank in one period. `clusters` gives each observation's bank and year, and `confidence` is the coverage of the
interval. Each returns an `Estimate`.
"""

from riskmodels.validation.failures import expected_over_observed, share_caught
from riskmodels.validation.intervals import Clusters, Estimate
from riskmodels.validation.statistics import failure_auc, median_miss_factor, rank_correlation, ranks_within

__all__ = [
    "Clusters",
    "Estimate",
    "expected_over_observed",
    "failure_auc",
    "median_miss_factor",
    "rank_correlation",
    "ranks_within",
    "share_caught",
]
