import numpy as np
import pytest

from riskmodels.credit import par_spreads, piecewise_hazards, piecewise_survival, reduced_form_debt

MATURITIES, HAZARDS = [1, 3, 5, 10], [0.01, 0.04, 0.0, 0.06]


def test_the_credit_triangle():
    # Worked out independently: 120 bp over a loss of 60% is a hazard of 2%, and 1 - e^-0.1 = 0.0951626.
    debt = reduced_form_debt(0.012, 0.4, 100, 0.03, 5)
    assert (debt.hazard_rate, debt.pd, debt.debt_value) == pytest.approx((0.02, 0.0951626, 81.058425))
    np.testing.assert_allclose(par_spreads(MATURITIES, 0.02, 0.4, rate=0.07), 0.012)


def test_par_spreads_match_the_two_legs_of_simulated_swaps():
    draws = np.random.default_rng(4).exponential(size=1_000_000)
    default_time = np.interp(draws, [0, 0.01, 0.09, 0.09 + 1e-15, 0.39], [0, 1, 3, 5, 10], right=99)
    ends = np.array(MATURITIES)[:, None]
    protection = (0.6 * np.exp(-0.05 * default_time) * (default_time <= ends)).mean(axis=1)
    annuity = (-np.expm1(-0.05 * np.minimum(default_time, ends)) / 0.05).mean(axis=1)
    # Three standard errors, at the shortest maturity.
    np.testing.assert_allclose(par_spreads(MATURITIES, HAZARDS, 0.4, 0.05), protection / annuity, rtol=0.03)
    np.testing.assert_allclose(
        piecewise_survival(MATURITIES, HAZARDS), (default_time > ends).mean(axis=1), atol=0.002
    )


@pytest.mark.parametrize("rate", [-0.01, 0, 0.15])
def test_hazards_come_back_from_their_spreads(rate):
    spreads = par_spreads(MATURITIES, HAZARDS, 0.4, rate)
    np.testing.assert_allclose(piecewise_hazards(MATURITIES, spreads, 0.4, rate), HAZARDS, atol=1e-12)


def test_a_curve_that_needs_a_negative_hazard_gets_none():
    assert np.isnan(piecewise_hazards([1, 2, 3], [0.05, 0.01, 0.02], 0.4)).tolist() == [False, True, True]
    with pytest.raises(ValueError, match="rising"):
        piecewise_hazards([2, 1], [0.01, 0.01], 0.4)
