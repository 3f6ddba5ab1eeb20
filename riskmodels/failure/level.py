"""A country's level of risk: anchored to a long-run rate, and corrected by its own failures.

Every figure here uses only the observations and failures of its own month and of those before it.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy
from numpy.typing import NDArray

from riskmodels.arrays import Booleans, Floats, Integers

# With this many banks, a system's median says as much about its norms as about those banks.
ANCHOR_BANKS = 3.0
# Calm years are meant to lie below the long-run rate. After this many, half of the gap is closed.
ANCHOR_YEARS = 10.0
# No difference in norms is taken to explain more than this, a factor of 20 in the odds.
LARGEST_ANCHOR = 3.0
# The model's level counts for as much as this many failures in the country.
PRIOR_FAILURES = 2.0
# Standard deviation of the log of one year's failures about the number expected. Failures come in waves.
YEAR_SD = 0.8
WAVE_YEARS = 3.0
# A level moves in steps of this size, so that one late file does not revise every other bank by a trifle.
STEP = 0.05


@dataclass(frozen=True)
class Panel:
    """Whose each row of the drivers is, and when. All arrays have one element for each row."""

    country: Integers
    """Codes from 0."""
    date: NDArray[np.datetime64]
    failed_on: NDArray[np.datetime64]
    """NaT for a bank that is not known to have failed."""
    years: Floats
    """The time that the row stands for in its country's history: 0.25 for each quarter end of a bank that
    is still open, and 0 for a row that only needs a figure."""
    names: tuple[str, ...] = ()
    """The country of each code. One that has no name is unknown to every model."""
    peers: Integers | None = None
    """A code from 0 that the open banks of one country and period share, and -1 for a bank that has left."""

    @cached_property
    def month(self) -> Integers:
        """Months since the first row's."""
        months = self.date.astype("datetime64[M]")
        return np.asarray(months - months.min(), dtype=np.int64)

    @cached_property
    def months_to_failure(self) -> Floats:
        months = self.failed_on.astype("datetime64[M]") - self.date.astype("datetime64[M]")
        return np.asarray(months / np.timedelta64(1, "M"))

    def totals(self, group: Integers, month: Integers, values: Floats) -> Floats:
        """Sums by (group, month). Months after the last row's are dropped."""
        n_groups, n_months = int(self.country.max()) + 1, int(self.month.max()) + 1
        kept = month < n_months
        sums = np.bincount(group[kept] * n_months + month[kept], values[kept], n_groups * n_months)
        return sums.reshape(n_groups, n_months).astype(float)


def anchor(log_odds: Floats, panel: Panel, long_run_rate: float) -> Floats:
    """The shift of each row's log-odds that brings its country's history into line with a long-run rate.

    A few banks carry most of the risk, so the rate should lie between the median probability and the mean. A
    median above it speaks of other norms, such as thinner equity, and a mean that stays below it for years
    speaks of risks that the accounts do not show. A country with few banks borrows from the whole panel.
    """

    def gap(past: _ToDate) -> Floats:
        down = np.minimum(scipy.special.logit(long_run_rate) - past.median, 0)
        up = np.maximum(np.log(long_run_rate / np.maximum(past.mean, 1e-12)), 0)
        return np.asarray(down + up * past.years / (past.years + ANCHOR_YEARS))

    return _credible(gap, log_odds, panel)


def centre(log_odds: Floats, panel: Panel, usual: float) -> Floats:
    """The score of the median bank over each row's country's history. Few banks move it less from `usual`."""
    return usual + _credible(lambda past: past.median - usual, log_odds, panel)


def _credible(gap: Callable[["_ToDate"], Floats], log_odds: Floats, panel: Panel) -> Floats:
    """For each row, the part of its country's gap that so many banks bear out."""
    gaps, weights = [], []
    for group in (panel.country, np.zeros_like(panel.country)):
        past = _to_date(log_odds, panel, group)
        gaps.append(gap(past)[group, panel.month])
        weights.append(past.credibility[group, panel.month])
    # A country that is the whole panel has nothing to borrow.
    shift = weights[0] * gaps[0] + (weights[1] - weights[0]) * gaps[1]
    return in_steps(np.clip(shift, -LARGEST_ANCHOR, LARGEST_ANCHOR))


def in_steps(values: Floats) -> Floats:
    return np.round(values / STEP) * STEP


@dataclass(frozen=True)
class _ToDate:
    """A group's history, by (group, month)."""

    median: Floats
    """Of the log-odds."""
    mean: Floats
    """Of the probability."""
    years: Floats
    credibility: Floats


def _to_date(log_odds: Floats, panel: Panel, group: Integers) -> _ToDate:
    seen = np.isfinite(log_odds) & (panel.years > 0)
    groups, months, years, values = group[seen], panel.month[seen], panel.years[seen], log_odds[seen]
    n_banks = panel.totals(groups, months, np.ones(len(values)))
    exposure = panel.totals(groups, months, years)
    medians = medians_of(values, groups * n_banks.shape[1] + months, n_banks)

    def mean_to_date(sums: Floats) -> Floats:
        return np.cumsum(sums, axis=1) / np.maximum(np.cumsum(exposure, axis=1), 1e-12)

    most_banks = np.maximum.accumulate(n_banks, axis=1)
    return _ToDate(
        mean_to_date(exposure * medians),
        mean_to_date(panel.totals(groups, months, years * scipy.special.expit(values))),
        np.cumsum(exposure / np.maximum(n_banks, 1), axis=1),
        most_banks / (most_banks + ANCHOR_BANKS),
    )


def medians_of(values: Floats, cell: Integers, counts: Floats) -> Floats:
    ordered, sizes = np.append(values[np.lexsort((values, cell))], 0), counts.ravel().astype(np.int64)
    starts = np.cumsum(sizes) - sizes
    middle = (ordered[starts + np.maximum(sizes - 1, 0) // 2] + ordered[starts + sizes // 2]) / 2
    return np.where(sizes > 0, middle, 0).reshape(counts.shape)


def experience(probability: Floats, panel: Panel) -> tuple[Floats, Floats]:
    """The shift of each row's log-odds that its country's failures call for, and the variance of the level.

    This is for a country whose slope is the curves' own. `learning.py` has the rule of the others.
    The shift is ln((k + w O) / (k + w E)), the Poisson-gamma update for O observed and E expected failures.
    The weight w allows for waves, so that a year tells little more than one year can, however many banks fail
    in it. Counting starts at the country's first failure on record: until then, silence may only mean that
    none was entered.
    """
    seen = np.isfinite(probability) & (panel.years > 0)
    failing: Booleans = seen & (panel.months_to_failure <= 12)
    failure_month = panel.month[failing] + panel.months_to_failure[failing].astype(np.int64)
    observed = np.cumsum(panel.totals(panel.country[failing], failure_month, panel.years[failing]), axis=1)

    # A probability is for the twelve months after its date, and falls due over them.
    issued = panel.totals(panel.country[seen], panel.month[seen], (probability * panel.years)[seen])
    to_date = np.pad(np.cumsum(issued, axis=1), ((0, 0), (13, 0)))
    falls_due = (to_date[:, 12:-1] - to_date[:, :-13]) / 12
    is_counted = observed > 0
    expected, years = np.cumsum(falls_due * is_counted, axis=1), np.cumsum(is_counted, axis=1) / 12

    weight = 1 / (1 + YEAR_SD**2 * WAVE_YEARS * expected / np.maximum(years, 1))
    information = PRIOR_FAILURES + weight * expected
    shift, variance = np.log((PRIOR_FAILURES + weight * observed) / information), 1 / information
    return in_steps(shift)[panel.country, panel.month], in_steps(variance)[panel.country, panel.month]
