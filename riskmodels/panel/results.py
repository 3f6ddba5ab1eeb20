"""What the panel studies have in common: reasons for giving no figure, and hypothesis tests."""

from dataclasses import dataclass
from enum import StrEnum, auto

import scipy


class Reason(StrEnum):
    """Why a study gave no figure, or left a variable out."""

    ABSENT = auto()
    SPARSE = auto()
    CONSTANT = auto()
    COLLINEAR = auto()
    ABSORBED = auto()
    NO_VARIABLES = auto()
    TOO_FEW_BANKS = auto()
    TOO_FEW_OBSERVATIONS = auto()
    DUPLICATE_ROWS = auto()
    DEGENERATE = auto()
    INVALID = auto()


@dataclass(frozen=True)
class Refusal:
    """Why there is no figure: a code to filter on, and a sentence to read."""

    reason: Reason
    detail: str


@dataclass(frozen=True)
class Dropped:
    """A variable that was left out."""

    name: str
    reason: Reason
    detail: str


@dataclass(frozen=True)
class HypothesisTest:
    """A statistic and its p-value, or else a refusal.

    `df` belongs to a t, chi-squared or Wald statistic, or to the numerator of an F. `caveat` says when the
    data break an assumption behind the p-value.
    """

    name: str
    statistic: float | None = None
    p_value: float | None = None
    df: float | None = None
    df_denominator: float | None = None
    refusal: Refusal | None = None
    caveat: str | None = None

    def rejects(self, size: float) -> bool:
        """Whether the p-value is below `size`, such as 0.05. A refused test does not reject."""
        return self.p_value is not None and self.p_value < size


def two_sided_t(name: str, t: float, df: float) -> HypothesisTest:
    return HypothesisTest(name, t, float(2 * scipy.special.stdtr(df, -abs(t))), df)


def refused_test(name: str, reason: Reason, detail: str) -> HypothesisTest:
    """A test with no figures, and the reason why it could not be made."""
    return HypothesisTest(name, refusal=Refusal(reason, detail))
