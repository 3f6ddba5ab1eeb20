import numpy as np
import pytest

from riskmodels.market.recommend import EXPLANATIONS, Reason, recommend_method

THREE_METHODS = {
    "n_days": [1000, 1000, 1000],
    "kupiec_p": [0.01, 0.3, 0.6],
    "cc_p": [0.2, 0.2, 0.5],
    "quantile_loss": [1.0, 2.0, 3.0],
    "has_forecast": [True, True, True],
}
CASES = [
    ({}, 1, Reason.PASSES_BOTH_TESTS),
    ({"cc_p": [0.2, 0.01, 0.5]}, 2, Reason.PASSES_BOTH_TESTS),
    ({"quantile_loss": [2.0, 2.0, 2.0]}, 1, Reason.PASSES_BOTH_TESTS),
    ({"has_forecast": [True, False, True]}, 2, Reason.PASSES_BOTH_TESTS),
    ({"n_days": [1000, 900, 1000]}, 2, Reason.PASSES_BOTH_TESTS),
    ({"cc_p": [0.01, np.nan, 0.01]}, 1, Reason.PASSES_KUPIEC_ONLY),
    ({"kupiec_p": [1e-9, 1e-30, 1e-3]}, 2, Reason.NONE_PASSES),
    ({"n_days": [249, 249, 0]}, -1, Reason.INSUFFICIENT_HISTORY),
    ({"has_forecast": [False, False, False]}, -1, Reason.NO_FORECAST),
]


@pytest.mark.parametrize(("change", "method", "reason"), CASES)
def test_rule(change, method, reason):
    choice = recommend_method(**THREE_METHODS | change)
    assert (choice.method, choice.reason) == (method, reason)
    assert EXPLANATIONS[reason]


def test_many_cases_at_once():
    stacked = {name: [(THREE_METHODS | change)[name] for change, _, _ in CASES] for name in THREE_METHODS}
    choice = recommend_method(**stacked)
    assert list(zip(choice.method, choice.reason, strict=True)) == [case[1:] for case in CASES]


def test_the_size_of_the_tests_is_a_setting():
    assert recommend_method(**THREE_METHODS, test_size=0.005).method == 0
    with pytest.raises(ValueError, match="test_size"):
        recommend_method(**THREE_METHODS, test_size=5)
