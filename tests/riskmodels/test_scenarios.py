"""Interbank exposures from totals, the Cox process and the model of several factors."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from riskmodels.credit import cox_spread, cox_survival
from riskmodels.scenarios import Exposures, cascades, maximum_entropy
from riskmodels.sector import factor_losses, gaussian_losses, principal_loadings

# Anand, Craig and von Peter (2015), Filling in the Blanks: Network Structure and Interbank Contagion.
ASSETS, LIABILITIES = [7, 5, 3, 1, 3, 0, 1], [4, 5, 5, 0, 0, 2, 4]


def test_the_seven_banks_matrix_is_the_published_one():
    matrix = maximum_entropy(ASSETS, LIABILITIES).matrix()
    assert matrix[0] == pytest.approx([0, 2.53, 2.18, 0, 0, 0.74, 1.55], abs=0.005)
    assert (matrix.sum(axis=1), matrix.sum(axis=0)) == (pytest.approx(ASSETS), pytest.approx(LIABILITIES))


@pytest.mark.parametrize(
    ("assets", "liabilities"), [([10, 5, 5], [1, 2, 3]), ([9, 1, 0], [8, 1, 1]), ([0, 0], [0, 0])]
)
def test_totals_that_do_not_balance_give_no_bank_more_than_it_has(assets, liabilities):
    matrix = maximum_entropy(assets, liabilities).matrix()
    assert (matrix.sum(axis=1) <= np.add(assets, 0.01)).all()
    assert (matrix.sum(axis=0) <= np.add(liabilities, 0.01)).all()


def test_cascades_on_two_vectors_are_those_on_the_whole_matrix():
    even = maximum_entropy(ASSETS, LIABILITIES)
    lender, borrower = np.nonzero(even.matrix())
    whole = Exposures(lender, borrower, even.matrix()[lender, borrower], 7)
    found, expected = (
        [
            (c.failed.tolist(), c.rounds, round(c.capital_lost, 9))
            for c in cascades(claims, [2, 2, 1, 1, 1, -1, 1], 1)
        ]
        for claims in (even, whole)
    )
    assert found == expected
    assert max(rounds for _, rounds, _ in found) > 1
    assert all(5 not in failed for failed, _, _ in found)


@pytest.mark.parametrize("vol", [0, 1e-9, 0.1, 0.8])
def test_cox_survival_solves_its_riccati_equations(vol):
    def slopes(_, terms):
        return [-0.5 * 0.03 * terms[1], 1 - 0.5 * terms[1] - vol**2 * terms[1] ** 2 / 2]

    level, loading = solve_ivp(slopes, (0, 5), [0, 0], rtol=1e-11, atol=1e-13).y[:, -1]
    assert cox_survival(0.02, 0.5, 0.03, vol, 5) == pytest.approx(np.exp(level - 0.02 * loading), rel=1e-9)


def test_cox_survival_has_its_computed_value_and_no_value_outside_its_range():
    # From the closed form of Cox, Ingersoll and Ross (1985).
    assert cox_survival(0.02, 0.5, 0.03, 0.1, 5) == pytest.approx(0.877657, abs=5e-7)
    assert np.isnan(cox_survival([-0.1, 0.02], [0.5, 0], 0.03, 0.1, 5)).all()
    assert cox_spread(np.exp(-0.1), 5, recovery_rate=0) == pytest.approx(0.02)


@pytest.mark.parametrize("loadings", [[0.5], [0.3, 0.4]], ids=["one factor", "the same in two"])
def test_with_one_factor_the_losses_are_those_of_the_one_factor_model(loadings):
    rng = np.random.default_rng(0)
    sizes, pds = rng.uniform(1, 10, 20), rng.uniform(0.01, 0.1, 20)
    exact = gaussian_losses(sizes, pds, 0.25, 0.99)
    drawn = factor_losses(sizes, pds, [loadings] * 20, 0.99, n_draws=400_000)
    assert (drawn.var, drawn.es) == pytest.approx((exact.var, exact.es), rel=0.02)
    assert drawn.contributions == pytest.approx(exact.contributions, rel=0.15)


def test_all_the_principal_components_give_back_the_correlations():
    returns = np.random.default_rng(0).standard_normal((200, 4)).cumsum(axis=1)
    loadings = principal_loadings(returns, 4)
    assert loadings @ loadings.T == pytest.approx(np.corrcoef(returns, rowvar=False))
    assert (principal_loadings(returns, 1) == loadings[:, :1]).all()
