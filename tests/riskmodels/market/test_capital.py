import numpy as np
import pytest

from riskmodels.market.capital import capital_charge
from riskmodels.status import Flag, Status


@pytest.mark.parametrize(
    ("violations", "multiplier"),
    # The Basel Committee's table.
    [(0, 3), (4, 3), (5, 3.4), (6, 3.5), (7, 3.65), (8, 3.75), (9, 3.85), (10, 4), (30, 4)],
)
def test_multiplier_counts_the_250_days_before_the_latest_var(violations, multiplier):
    realised = np.zeros(300)
    realised[: 49 + violations] = realised[299] = -1
    result = capital_charge(realised, np.full(300, 0.022), 0.99, [299])
    assert (result.n_exceptions[0], result.multiplier[0], result.flags[0]) == (violations, multiplier, 0)
    assert result.charge[0] == pytest.approx(0.022 * multiplier)
    assert result.exceeds_minimum[0] == (violations >= 7)


def test_charge_is_the_larger_of_the_latest_var_and_the_multiple_of_the_mean():
    var = np.r_[np.linspace(0.01, 0.02, 299), 0.5]
    result = capital_charge(np.zeros(300), var, 0.99, [298, 299])
    assert result.charge == pytest.approx([3 * var[239:299].mean(), 0.5])


def test_warm_up_and_gaps():
    var = np.r_[np.full(100, np.nan), np.full(300, 0.02)]
    var[360:365] = np.nan
    result = capital_charge(np.zeros(400), var, 0.99, [50, 158, 159, 349, 350, 362, 399])
    short = Status.INSUFFICIENT_HISTORY
    assert list(result.status) == [short, short, *[Status.OK] * 3, Status.NO_FORECAST, Status.OK]
    assert list(result.flags) == [0, 0, Flag.SHORT_BACKTEST, Flag.SHORT_BACKTEST, 0, 0, 0]
    np.testing.assert_allclose(result.charge, [np.nan, np.nan, 0.06, 0.06, 0.06, np.nan, 3.4 * 0.02])


def test_three_times_the_95_var_against_8_percent():
    # Arif (2019): EWMA VaRs of 6.76% and 4.02% give 20.3% and 12.1%; one of 1.18% is within the minimum.
    result = capital_charge([-1, -1, -1], [0.0676, 0.0402, 0.0118], 0.95, [0, 1, 2])
    assert result.charge[:2] == pytest.approx([0.203, 0.121], abs=5e-4)
    assert list(result.exceeds_minimum) == [True, True, False]
