"""Comparing a measure between groups of banks, or between eras."""

from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np
import scipy
from numpy.typing import ArrayLike

from riskmodels.arrays import Booleans, Floats, Integers
from riskmodels.panel.clustered import ClusteredRegression
from riskmodels.panel.columns import codes, common_length, is_constant, means_by_group, numbers
from riskmodels.panel.results import HypothesisTest, Reason, Refusal, refused_test, two_sided_t

TEST_NAMES = ("welch_t", "variance_f", "levene", "mann_whitney", "bank_clustered_t")
_REPEATED_BANKS = "it treats a bank's periods as independent; rely on bank_clustered_t for the means"


@dataclass(frozen=True)
class Grouping:
    """Each row's group as its place in the sorted `names`, so that a long column of text is read once."""

    names: tuple[str, ...]
    places: Integers

    @classmethod
    def of(cls, groups: "ArrayLike | Grouping") -> "Grouping":
        """None and NaN become the name '', which is no group."""
        if isinstance(groups, Grouping):
            return groups
        if type(groups) is np.ndarray and groups.dtype.kind == "U":
            texts = groups
        else:
            labels = np.ma.asarray(groups, dtype=object).tolist()
            texts = np.array(
                ["" if each is None or each != each else str(each) for each in labels], dtype=str
            )
        names = np.unique(texts)
        return cls(tuple(names.tolist()), np.searchsorted(names, texts))

    def take(self, rows: Booleans | Integers) -> "Grouping":
        return Grouping(self.names, self.places[rows])

    def members(self) -> dict[str, Booleans]:
        """The rows of each group that has any."""
        present = np.flatnonzero(np.bincount(self.places))
        return {self.names[place]: self.places == place for place in present if self.names[place]}


@dataclass(frozen=True)
class GroupSummary:
    """`sd` is the sample standard deviation. `mean_of_banks` weighs each bank's own mean equally."""

    group: str
    n_obs: int
    n_banks: int
    mean: float | None = None
    mean_of_banks: float | None = None
    sd: float | None = None
    median: float | None = None
    min: float | None = None
    max: float | None = None


@dataclass(frozen=True)
class GroupComparison:
    """The tests of `TEST_NAMES`, in that order. Differences are `first` minus `second`."""

    first: GroupSummary
    second: GroupSummary
    tests: tuple[HypothesisTest, ...]


@dataclass(frozen=True)
class GroupStudy:
    """Each group, and each pair of groups, in sorted order. P-values are not adjusted for the pairs."""

    summaries: tuple[GroupSummary, ...]
    comparisons: tuple[GroupComparison, ...]
    refusal: Refusal | None = None


@dataclass(frozen=True)
class _Group:
    summary: GroupSummary
    values: Floats
    banks: Integers
    bank_means: Floats


def compare_groups(
    values: ArrayLike, groups: ArrayLike | Grouping, banks: ArrayLike, *, min_banks: int = 3
) -> GroupStudy:
    """Summarise `values` by group, and test each pair of groups. Rows whose group is None or NaN are ignored.

    All tests are two-sided, and need `min_banks` banks with values in both groups.

    - `welch_t`: equal means. `mann_whitney`: neither group tends to be larger; U of the first.
    - `variance_f`: equal variances, by their ratio, which assumes normal data. `levene`: the same, by
      absolute deviations from the medians (Brown and Forsythe's form), which does not.
    - `bank_clustered_t`: equal `mean_of_banks`. Each bank counts once in each group, however many
      periods it has, and may be in both. For two eras of the same banks it is the paired t test: it
      asks whether the banks moved together, not whether an era is more than a run of common shocks.

    Args:
        values: The measure, with one entry a bank-period. NaN is skipped.
        groups, banks: Each row's group label and bank id.
        min_banks: At least 2.

    Returns:
        A `GroupStudy`. A test that cannot be made has a `refusal` in place of its figures, and so has the
        study if there are fewer than two groups.
    """
    if min_banks < 2:
        raise ValueError("min_banks must be at least 2")
    found = _groups(values, groups, banks)
    summaries = tuple(group.summary for group in found)
    if len(found) < 2:
        refusal = Refusal(Reason.TOO_FEW_BANKS, f"the banks fall into {len(found)} group(s); it takes 2")
        return GroupStudy(summaries, (), refusal)
    comparisons = (
        GroupComparison(first.summary, second.summary, _tests(first, second, min_banks))
        for first, second in combinations(found, 2)
    )
    return GroupStudy(summaries, tuple(comparisons))


def summarise_groups(
    values: ArrayLike, groups: ArrayLike | Grouping, banks: ArrayLike
) -> tuple[GroupSummary, ...]:
    """The summaries of `compare_groups`, without its tests."""
    return tuple(group.summary for group in _groups(values, groups, banks))


def _groups(values: ArrayLike, groups: ArrayLike | Grouping, banks: ArrayLike) -> list[_Group]:
    measure, grouping, bank_codes = numbers(values), Grouping.of(groups), codes(banks)
    common_length(measure, bank_codes, grouping.places)
    is_known = ~np.isnan(measure)
    return [
        _group(name, measure[rows & is_known], bank_codes[rows & is_known])
        for name, rows in grouping.members().items()
    ]


def _group(name: str, values: Floats, banks: Integers) -> _Group:
    if not values.size:
        return _Group(GroupSummary(name, 0, 0), values, banks, values)
    distinct = np.flatnonzero(np.bincount(banks))
    bank_means = means_by_group(values, banks)[distinct]
    summary = GroupSummary(
        group=name,
        n_obs=values.size,
        n_banks=distinct.size,
        mean=float(values.mean()),
        mean_of_banks=float(bank_means.mean()),
        sd=float(values.std(ddof=1)) if values.size > 1 else None,
        median=float(np.median(values)),
        min=float(values.min()),
        max=float(values.max()),
    )
    return _Group(summary, values, distinct, bank_means)


def _tests(first: _Group, second: _Group, min_banks: int) -> tuple[HypothesisTest, ...]:
    short = [f"{g.summary.group} has {g.banks.size}" for g in (first, second) if g.banks.size < min_banks]
    if short:
        detail = f"each group needs {min_banks} banks with values, but {' and '.join(short)}"
        return tuple(refused_test(name, Reason.TOO_FEW_BANKS, detail) for name in TEST_NAMES)

    # Probabilities of default can be so small that their squares underflow.
    unit = max(np.abs(first.values).max(), np.abs(second.values).max()) or 1.0
    a, b = first.values / unit, second.values / unit
    classical = [_welch(a, b), _variance_ratio(a, b), _levene(a, b), _mann_whitney(a, b)]
    banks = np.concatenate([first.banks, second.banks])
    if np.unique(banks).size < a.size + b.size:
        classical = [test if test.refusal else replace(test, caveat=_REPEATED_BANKS) for test in classical]

    means = np.concatenate([first.bank_means, second.bank_means]) / unit
    design = np.column_stack([np.ones(banks.size), np.arange(banks.size) < first.banks.size])
    return *classical, ClusteredRegression(means, design, banks).t_test("bank_clustered_t", 1)[1]


def _welch(a: Floats, b: Floats) -> HypothesisTest:
    if is_constant(a) and is_constant(b):
        return refused_test("welch_t", Reason.CONSTANT, "neither group varies")
    # From the moments, as SciPy warns of lost precision when handed a group that does not vary.
    share_a, share_b = a.var(ddof=1) / a.size, b.var(ddof=1) / b.size
    total = share_a + share_b
    if total == 0:
        return refused_test("welch_t", Reason.CONSTANT, "the variation is negligible beside the difference")
    t = float((a.mean() - b.mean()) / np.sqrt(total))
    df = float(1 / ((share_a / total) ** 2 / (a.size - 1) + (share_b / total) ** 2 / (b.size - 1)))
    return two_sided_t("welch_t", t, df)


def _variance_ratio(a: Floats, b: Floats) -> HypothesisTest:
    if is_constant(a) or is_constant(b):
        return refused_test("variance_f", Reason.CONSTANT, "a group does not vary")
    with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
        f = float(a.var(ddof=1) / b.var(ddof=1))
    if not 0 < f < np.inf:
        return refused_test("variance_f", Reason.DEGENERATE, "one variance is negligible beside the other")
    df = a.size - 1, b.size - 1
    smaller_tail = float(min(scipy.special.fdtr(*df, f), scipy.special.fdtrc(*df, f)))
    return HypothesisTest("variance_f", f, min(2 * smaller_tail, 1.0), *df)


def _levene(a: Floats, b: Floats) -> HypothesisTest:
    if all(np.ptp(np.abs(x - np.median(x))) < 1e-12 for x in (a, b)):
        return refused_test("levene", Reason.CONSTANT, "deviations from the median vary in neither group")
    result = scipy.stats.levene(a, b, center="median")
    return HypothesisTest("levene", float(result.statistic), float(result.pvalue), 1, a.size + b.size - 2)


def _mann_whitney(a: Floats, b: Floats) -> HypothesisTest:
    if is_constant(np.concatenate([a, b])):
        return refused_test("mann_whitney", Reason.CONSTANT, "all values are equal")
    result = scipy.stats.mannwhitneyu(a, b)
    return HypothesisTest("mann_whitney", float(result.statistic), float(result.pvalue))
