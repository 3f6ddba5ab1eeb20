"""Each bank's own summary of a measure."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from riskmodels.arrays import Floats, Integers
from riskmodels.panel.columns import codes, common_length, numbers


@dataclass(frozen=True)
class BankSummaries:
    """One entry for each bank that has a value, in sorted order of the banks."""

    row: Integers
    """One of the bank's rows in the input, by which to look up its name."""
    n_obs: Integers
    mean: Floats
    sd: Floats
    """The sample standard deviation; NaN for one value."""
    median: Floats
    min: Floats
    max: Floats


def summarise_banks(values: ArrayLike, banks: ArrayLike) -> BankSummaries:
    """Each bank's count, mean, standard deviation, median and range of `values`, skipping missing ones.

    `values` and `banks` are columns of one length, and `banks` holds each row's bank id.
    """
    measure, bank_codes = numbers(values), codes(banks)
    common_length(measure, bank_codes)
    rows = np.flatnonzero(~np.isnan(measure))
    rows = rows[np.lexsort((measure[rows], bank_codes[rows]))]
    ordered, firsts = measure[rows], np.flatnonzero(np.diff(bank_codes[rows], prepend=-1))
    n = np.diff(firsts, append=len(rows))
    lowest, highest = ordered[firsts], ordered[firsts + n - 1]
    mean = np.clip(np.add.reduceat(ordered, firsts) / n, lowest, highest)
    # Probabilities of default can be so small that their squares underflow.
    unit = np.where(highest > lowest, highest - lowest, 1)
    squares = np.add.reduceat(((ordered - mean.repeat(n)) / unit.repeat(n)) ** 2, firsts)
    return BankSummaries(
        row=rows[firsts],
        n_obs=n,
        mean=mean,
        sd=unit * np.sqrt(squares / np.where(n > 1, n - 1, np.nan)),
        median=(ordered[firsts + (n - 1) // 2] + ordered[firsts + n // 2]) / 2,
        min=lowest,
        max=highest,
    )
