"""Intervals for a panel, in which neither a bank's periods nor a year's banks are independent."""

from dataclasses import dataclass

import numpy as np
import scipy

from riskmodels.arrays import Booleans, Floats, Integers
from riskmodels.status import Flag, Status

FEWEST_BANKS = 3
# With fewer years than this, their clusters say too little, and only the banks' are used.
FEWEST_YEARS = 5


@dataclass(frozen=True)
class Estimate:
    """A statistic with its confidence interval.

    Attributes:
        n_observations, n_banks: The observations that were used, and the banks among them.
        value: NaN unless `status` is OK.
        lower, upper: The interval. They are also NaN with the flag NO_INTERVAL, as with fewer than 3 banks.
        status, flags: A `Status` and any `Flag`s.
        n_failures: Banks that failed, for a statistic about failures.
        n_before_failure: Observations that one of those failures followed.
    """

    n_observations: int
    n_banks: int
    value: float = np.nan
    lower: float = np.nan
    upper: float = np.nan
    status: Status = Status.OK
    flags: Flag = Flag(0)  # noqa: RUF009
    n_failures: int | None = None
    n_before_failure: int | None = None


@dataclass(frozen=True)
class Clusters:
    """The bank and the year of each observation, as integer arrays of codes from 0.

    `np.unique(labels, return_inverse=True)[1]` makes such codes. Intervals allow for dependence within a bank
    and, given at least five years, within a year.
    """

    bank: Integers
    year: Integers

    def take(self, rows: Booleans) -> "Clusters":
        """The observations where the mask `rows` is true."""
        return Clusters(self.bank[rows], self.year[rows])

    @property
    def n_banks(self) -> int:
        """The number of distinct banks."""
        return int(np.count_nonzero(np.bincount(self.bank)))

    def half_width(
        self, influence: Floats, confidence: float, n_informative_banks: int | None = None
    ) -> float:
        """Student's t times the standard error of a statistic whose error is the sum of `influence`.

        The variance is clustered by bank and by year (Cameron, Gelbach and Miller, 2011), and is never
        taken below that by bank alone. NaN with too few banks, or if nothing varies.
        """
        n_clusters = self.n_banks if n_informative_banks is None else n_informative_banks
        if n_clusters < FEWEST_BANKS:
            return np.nan
        variance = _squared_sums(self.bank, influence)
        n_years = int(np.count_nonzero(np.bincount(self.year)))
        if n_years >= FEWEST_YEARS:
            cell = self.bank * (self.year.max() + 1) + self.year
            variance += max(_squared_sums(self.year, influence) - _squared_sums(cell, influence), 0)
            n_clusters = min(n_clusters, n_years)
        if variance < 1e-24:
            return np.nan
        # The jackknife's scale: a cluster pulls the estimate towards itself, which hides part of its error.
        return float(
            scipy.special.stdtrit(n_clusters - 1, (1 + confidence) / 2)
            * np.sqrt(variance)
            * n_clusters
            / (n_clusters - 1)
        )


def _squared_sums(cluster: Integers, influence: Floats) -> float:
    return float((np.bincount(cluster, influence) ** 2).sum())
