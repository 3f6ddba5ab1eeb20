"""Default cascades through interbank exposures, after Furfine (2003), Interbank Exposures."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Protocol

import numpy as np
import scipy
from numpy.typing import ArrayLike

from riskmodels.arrays import Floats, Integers

MOST_STEPS = 10_000


class Claims(Protocol):
    def on(self, borrowers: Integers) -> Floats:
        """What these banks together owe to each bank."""


class Exposures:
    """Known claims, as the positions of each lender and borrower among `n_banks`, and an amount."""

    def __init__(self, lender: ArrayLike, borrower: ArrayLike, amount: ArrayLike, n_banks: int) -> None:
        places = np.asarray(borrower, dtype=np.int64), np.asarray(lender, dtype=np.int64)
        self._owed = scipy.sparse.csr_array(
            (np.asarray(amount, dtype=np.float64), places), (n_banks, n_banks)
        )

    def on(self, borrowers: Integers) -> Floats:
        return np.asarray(self._owed[borrowers].sum(axis=0))


@dataclass(frozen=True)
class EvenExposures:
    """Bank i lends `lends[i] * borrows[j]` to each other bank j. Two vectors thus hold the whole matrix."""

    lends: Floats
    borrows: Floats

    def on(self, borrowers: Integers) -> Floats:
        owed = np.full(len(self.lends), self.borrows[borrowers].sum())
        owed[borrowers] -= self.borrows[borrowers]
        return np.asarray(self.lends * owed)

    def matrix(self) -> Floats:
        """By (lender, borrower)."""
        return np.asarray(np.outer(self.lends, self.borrows) * (1 - np.eye(len(self.lends))))


def maximum_entropy(assets: ArrayLike, liabilities: ArrayLike) -> EvenExposures:
    """The most even exposures that have each bank's interbank totals, with no bank lending to itself.

    What the banks cannot owe to each other is owed to or by someone outside. NaN counts as none.
    """
    lent, borrowed = (np.nan_to_num(np.asarray(totals, dtype=np.float64)) for totals in (assets, liabilities))
    whole = max(lent.sum(), borrowed.sum(), (lent + borrowed).max())
    lent, borrowed = np.append(lent, whole - lent.sum()), np.append(borrowed, whole - borrowed.sum())

    def scaled(totals: Floats, of_others: Floats) -> Floats:
        reach = of_others.sum() - of_others
        return np.asarray(np.divide(totals, reach, out=np.zeros(len(totals)), where=reach > 0))

    lends, borrows = lent, borrowed
    for _ in range(MOST_STEPS):
        before, lends = lends, scaled(lent, borrows)
        borrows = scaled(borrowed, lends)
        if np.allclose(lends, before, rtol=1e-12, atol=0):
            break
    return EvenExposures(lends[:-1], borrows[:-1])


@dataclass(frozen=True)
class Cascade:
    failed: Integers
    """The other banks that fail, by round and then by position."""
    rounds: int
    capital_lost: float
    """By all the other banks, each up to the capital that it has."""


def cascades(claims: Claims, capital: ArrayLike, loss_given_default: float) -> Iterator[Cascade]:
    """One for each bank as the first to fail. A creditor fails in turn once its losses use up its capital."""
    buffer = np.maximum(np.asarray(capital, dtype=np.float64), 0)
    for first in range(len(buffer)):
        loss, is_standing = np.zeros(len(buffer)), np.ones(len(buffer), dtype=bool)
        waves = [np.array([first])]
        while len(waves[-1]):
            is_standing[waves[-1]] = False
            loss += loss_given_default * claims.on(waves[-1])
            # A bank that has no capital left does not fall with one that owes it nothing.
            waves.append(np.flatnonzero(is_standing & (loss >= buffer) & (loss > 0)))
        loss[first] = 0
        yield Cascade(np.concatenate(waves[1:]), len(waves) - 2, float(np.minimum(loss, buffer).sum()))
