import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from statsmodels.stats.oneway import test_scale_oneway as scale_oneway

from riskmodels.panel.groups import TEST_NAMES, GroupSummary, compare_groups
from riskmodels.panel.results import Reason

# R's `sleep` data: ten subjects, each under two drugs.
DRUG_1 = [0.7, -1.6, -0.2, -1.2, -0.1, 3.4, 3.7, 0.8, 0.0, 2.0]
DRUG_2 = [1.9, 0.8, 1.1, 0.1, -0.1, 4.4, 5.5, 1.6, 4.6, 3.4]
DRUGS = ["one"] * 10 + ["two"] * 10


def compared(values, groups, banks, **options):
    (comparison,) = compare_groups(values, groups, banks, **options).comparisons
    return {test.name: test for test in comparison.tests}


def figures(test):
    return test.statistic, test.p_value


@pytest.mark.parametrize("unit", [1, 1e-200, 1e15])
def test_classical_tests_match_r_in_any_unit(unit):
    tests = compared(np.array(DRUG_1 + DRUG_2) * unit, DRUGS, range(20))

    assert tuple(tests) == TEST_NAMES
    # R's t.test, var.test and wilcox.test on extra ~ group.
    assert figures(tests["welch_t"]) == pytest.approx((-1.860813, 0.07939414), rel=1e-6)
    assert tests["welch_t"].df == pytest.approx(17.77647, rel=1e-6)
    assert figures(tests["variance_f"]) == pytest.approx((0.7983426, 0.7427199), rel=1e-6)
    assert figures(tests["mann_whitney"]) == pytest.approx((25.5, 0.06932758), rel=1e-6)
    peer = scale_oneway([DRUG_1, DRUG_2], method="equal", center="median")
    assert figures(tests["levene"]) == pytest.approx((peer.statistic, peer.pvalue))
    assert not any(test.caveat for test in tests.values())


def test_welch_matches_scipy_for_unequal_groups():
    test = compared(DRUG_1[:4] + DRUG_2, DRUGS[6:], range(14))["welch_t"]
    assert figures(test) == pytest.approx(tuple(stats.ttest_ind(DRUG_1[:4], DRUG_2, equal_var=False)))


def test_two_eras_of_the_same_banks_give_the_paired_test():
    tests = compared(DRUG_1 + DRUG_2, DRUGS, [*range(10)] * 2)
    assert figures(tests["bank_clustered_t"]) == pytest.approx(tuple(stats.ttest_rel(DRUG_1, DRUG_2)))
    assert [name for name, test in tests.items() if not test.caveat] == ["bank_clustered_t"]


def test_eras_with_late_entrants_match_clubsandwich(shared_data):
    data = pd.read_csv(shared_data / "benchmarks" / "grunfeld.csv").query("year >= 1933 + 2 * firm")
    test = compared(data.inv, np.where(data.year >= 1945, "late", "early"), data.firm)["bank_clustered_t"]
    # R clubSandwich 0.5.8: coef_test(lm(inv ~ late), vcov = "CR2") on each firm's mean in each era.
    assert (*figures(test), test.df) == pytest.approx((0.130807336, 0.900356871, 5.785714286))


def test_repeating_a_bank_adds_no_evidence():
    repeats = np.arange(1, 21)
    once = compared(DRUG_1 + DRUG_2, DRUGS, range(20))
    often = compared(*(np.repeat(column, repeats) for column in (DRUG_1 + DRUG_2, DRUGS, range(20))))
    assert figures(often["bank_clustered_t"]) == pytest.approx(figures(once["bank_clustered_t"]))


def test_the_clustered_test_keeps_its_size_where_welch_does_not():
    rng = np.random.default_rng(0)
    banks = np.repeat(np.arange(13), rng.integers(5, 40, 13))
    groups = np.where(banks < 3, "islamic", "conventional")
    draws = [
        compared(rng.standard_normal(13)[banks] + 0.5 * rng.standard_normal(banks.size), groups, banks)
        for _ in range(500)
    ]
    # 0.05 give or take three standard errors of 500 draws.
    assert 0.02 <= np.mean([tests["bank_clustered_t"].rejects(0.05) for tests in draws]) <= 0.08
    assert np.mean([tests["welch_t"].rejects(0.05) for tests in draws]) > 0.5


def test_many_periods_of_one_bank_are_too_few_banks():
    banks = np.repeat(np.arange(13), 40)
    values = np.random.default_rng(0).standard_normal(banks.size)
    for test in compared(values, np.where(banks == 0, "islamic", "conventional"), banks).values():
        assert figures(test) == (None, None)
        assert test.refusal.reason == Reason.TOO_FEW_BANKS
        assert "islamic has 1" in test.refusal.detail


def test_summaries_and_pairs():
    study = compare_groups(
        [1, 2, 6, 5, np.nan, 9, 9],
        ["a", "a", "a", "b", "c", None, np.nan],
        ["x", "x", "y", "z", "w", "v", "u"],
    )
    # Worked out: bank x has mean 1.5 and y 6; the squared deviations from 3 add to 14.
    assert study.summaries == (
        GroupSummary("a", 3, 2, mean=3, mean_of_banks=3.75, sd=pytest.approx(7**0.5), median=2, min=1, max=6),
        GroupSummary("b", 1, 1, mean=5, mean_of_banks=5, sd=None, median=5, min=5, max=5),
        GroupSummary("c", 0, 0),
    )
    assert [x.first.group + x.second.group for x in study.comparisons] == ["ab", "ac", "bc"]


@pytest.mark.parametrize("size", [0, 5])
def test_fewer_than_two_groups_is_a_reason(size):
    assert compare_groups(range(size), ["a"] * size, range(size)).refusal.reason == Reason.TOO_FEW_BANKS


def test_constant_groups_give_no_p_value_for_means():
    tests = compared([0.1] * 3 + [0.7] * 3, list("aaabbb"), range(6))
    assert [name for name, test in tests.items() if not test.refusal] == ["mann_whitney"]


VALUES = st.sampled_from([0.0, 0.1, 0.3, -2.0, 1e-300, 3e-300, 1e-160, 1e15, math.nan, math.inf])


@given(st.lists(st.tuples(VALUES, st.sampled_from("ab"), st.integers(0, 4)), min_size=6, max_size=16))
def test_every_test_has_figures_or_a_reason(rows):
    for comparison in compare_groups(*zip(*rows, strict=True), min_banks=2).comparisons:
        for test in comparison.tests:
            if test.refusal:
                assert figures(test) == (None, None)
            else:
                assert math.isfinite(test.statistic)
                assert 0 <= test.p_value <= 1
