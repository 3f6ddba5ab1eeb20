import numpy as np

from riskmodels.panel.rankings import compare_rankings
from riskmodels.panel.results import Reason


def rank(first, second, groups, banks):
    return compare_rankings(first, second, groups, banks, lower_is_riskier=(True, False))


def test_each_bank_counts_once_and_the_riskiest_group_is_first():
    # By rows, a's mean of 7 would be above b's 6.
    a, b = rank([9, 9, 9, 1, 6], [0, 0, 0, 2, 3], list("aaaab"), [1, 1, 1, 2, 3])
    assert (a.means, a.ranks, a.n_obs, a.n_banks) == ((5, 1), (1, 2), 4, 2)
    assert (b.means, b.ranks) == ((6, 3), (2, 1))


def test_equal_means_share_a_rank():
    found = rank([1, 1, 2], [5, 6, 6], list("abc"), [1, 2, 3])
    assert [group.ranks for group in found] == [(1, 3), (1, 1), (3, 1)]


def test_it_takes_two_groups_with_both_measures():
    assert rank([1, np.nan], [np.nan, 1], list("ab"), [1, 2]).reason is Reason.ABSENT
    assert rank([1, 2], [np.nan, 1], list("ab"), [1, 2]).reason is Reason.TOO_FEW_BANKS
