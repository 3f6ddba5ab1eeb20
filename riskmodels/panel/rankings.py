"""Whether two measures of risk put groups of banks in the same order."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from riskmodels.panel.columns import common_length, numbers
from riskmodels.panel.groups import Grouping, summarise_groups
from riskmodels.panel.results import Reason, Refusal


@dataclass(frozen=True)
class GroupRanks:
    """A group's mean of its banks' means by each measure, and its rank: 1 is the riskiest, and ties share."""

    group: str
    n_obs: int
    n_banks: int
    means: tuple[float, float]
    ranks: tuple[int, int]


def compare_rankings(
    first: ArrayLike,
    second: ArrayLike,
    groups: ArrayLike | Grouping,
    banks: ArrayLike,
    *,
    lower_is_riskier: tuple[bool, bool],
) -> tuple[GroupRanks, ...] | Refusal:
    """Rank on the rows that have both measures, so that a disagreement cannot come from different samples.

    Args:
        first, second: Two measures of risk, with one entry a bank-period. NaN is missing.
        groups, banks: Each row's group label and bank id.
        lower_is_riskier: For each measure, whether a low value means more risk, as with a Z-score.

    Returns:
        A `GroupRanks` for each group in sorted order, or a `Refusal` if fewer than two have both measures.
    """
    measures = numbers(first), numbers(second)
    common_length(*measures)
    both = ~np.isnan(measures[0] + measures[1])
    if not both.any():
        return Refusal(Reason.ABSENT, "no bank has both measures in the same period")
    labels, bank_ids = Grouping.of(groups).take(both), np.asarray(banks)[both]
    summaries = [summarise_groups(values[both], labels, bank_ids) for values in measures]
    if len(summaries[0]) < 2:
        detail = f"the banks with both measures fall into {len(summaries[0])} group(s); it takes 2"
        return Refusal(Reason.TOO_FEW_BANKS, detail)
    means = np.array([[group.mean_of_banks for group in summary] for summary in summaries]).T
    risks = np.where(lower_is_riskier, -means, means)
    return tuple(
        GroupRanks(
            group.group,
            group.n_obs,
            group.n_banks,
            tuple(mean.tolist()),
            tuple((1 + (risks > risk).sum(axis=0)).tolist()),
        )
        for group, mean, risk in zip(summaries[0], means, risks, strict=True)
    )
