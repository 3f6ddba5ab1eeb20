from dataclasses import asdict

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from riskmodels.credit import first_passage_debt, merton_debt

FACE, RATE = 100.0, 0.04


def simulate(value, vol, years, barrier, grace, cost, n_paths=40_000, n_steps=300):
    """pd and expected loss, path by path. A Brownian bridge finds the touches between steps."""
    rng, step = np.random.default_rng(3), years / n_steps
    gap = np.full(n_paths, np.log(value / FACE / barrier) + RATE * years)
    time_below, payoff = np.zeros(n_paths), np.full(n_paths, np.nan)
    for _ in range(n_steps):
        before, gap = gap, gap + rng.normal(-(vol**2) * step / 2, vol * np.sqrt(step), n_paths)
        touched = rng.random(n_paths) < np.exp(-2 * np.maximum(before * gap, 0) / (vol**2 * step))
        time_below = np.where(gap > 0, 0, np.where(touched, step / 2, time_below + step))
        # A spell that began within a step is, on average, half a step short when the grace period ends.
        is_due = time_below >= grace - step / 4 if grace else touched
        payoff = np.where(np.isnan(payoff) & is_due, barrier * np.exp(gap if grace else 0), payoff)
    assets = np.where(np.isnan(payoff), barrier * np.exp(gap), payoff)
    defaults = assets < 1
    return defaults.mean(), np.where(defaults, 1 - (1 - cost) * assets, 0).mean()


@pytest.mark.parametrize(
    ("value", "barrier", "grace", "cost"),
    [(100, 0.95, 0, 0), (100, 0.95, 0, 0.3), (100, 0.98, 0.25, 0), (92, 0.98, 1.0, 0.2), (82, 0.98, 0.4, 0)],
    ids=["at once", "with a cost", "short grace", "long grace", "starting below"],
)
def test_it_matches_a_simulation(value, barrier, grace, cost):
    debt = first_passage_debt(value, 0.12, FACE, RATE, 3, barrier, grace, cost)
    pd, expected_loss = simulate(value, 0.12, 3, barrier, grace, cost)
    # About three standard errors of the simulation; Merton's figures must lie well outside.
    assert debt.pd == pytest.approx(pd, abs=0.008)
    assert debt.expected_loss == pytest.approx(expected_loss, rel=0.025)
    assert abs(merton_debt(value, 0.12, FACE, RATE, 3).pd - pd) > 0.03


@pytest.mark.parametrize(
    "limit", [{"barrier": 0}, {"barrier": 1e-3}, {"grace_years": 10}, {"grace_years": 9.9999999}]
)
@pytest.mark.parametrize("value", [50, 70, 110])
def test_it_is_merton_without_a_barrier_or_with_grace_until_maturity(limit, value):
    debt = first_passage_debt(value, 0.1, FACE, RATE, 10, **{"barrier": 0.97} | limit)
    for name, expected in asdict(merton_debt(value, 0.1, FACE, RATE, 10)).items():
        assert getattr(debt, name) == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize("value", [105, 130, 180])
def test_a_vanishing_grace_period_gives_black_and_cox_even_far_in_the_tail(value):
    at_once, soon = (first_passage_debt(value, 0.03, FACE, RATE, 1, 0.999, grace) for grace in (0, 1e-16))
    assert soon.pd == pytest.approx(at_once.pd, rel=1e-5, abs=0)
    assert soon.spread == pytest.approx(at_once.spread, rel=1e-4, abs=0)


def test_a_safe_banks_pd_matches_a_high_precision_inversion():
    value, vol, years, barrier, grace = 135, 0.03, 2, 0.999, 0.01
    start, level, drift = (np.log(value / FACE) + RATE * years) / vol, np.log(barrier) / vol, -vol / 2

    def transform(rate):
        theta = mpmath.sqrt(2 * rate + drift**2)
        x = theta * mpmath.sqrt(grace)
        up, down = (
            1 + z * mpmath.sqrt(mpmath.pi / 2) * mpmath.exp(z**2 / 2) * mpmath.erfc(-z / mpmath.sqrt(2))
            for z in (x, -x)
        )
        return (
            mpmath.exp(-drift * start - theta * (start - 2 * level)) * down / up / (theta * (theta - drift))
        )

    with mpmath.workdps(60):
        early = float(mpmath.invertlaplace(transform, years, method="dehoog"))
    debt = first_passage_debt(value, vol, FACE, RATE, years, barrier, grace)
    assert early < 1e-19
    assert debt.pd - merton_debt(value, vol, FACE, RATE, years).pd == pytest.approx(early, rel=1e-6, abs=0)


def test_a_firm_below_the_barrier_is_liquidated_now():
    debt = first_passage_debt(80, 0.1, FACE, RATE, 1, 0.97, liquidation_cost=0.25)
    assert (debt.pd, debt.survival, debt.debt_value) == pytest.approx((1, 0, 60))


@given(
    value=st.floats(20, 400),
    vol=st.floats(0.002, 1.5),
    years=st.integers(1, 30),
    barrier=st.floats(0.3, 1),
    grace=st.floats(0.001, 5),
)
def test_grace_lies_between_immediate_liquidation_and_merton(value, vol, years, barrier, grace):
    claim = value, vol, FACE, RATE, years
    at_once, later, never = (
        first_passage_debt(*claim, barrier),
        first_passage_debt(*claim, barrier, grace),
        merton_debt(*claim),
    )
    assert never.pd - 1e-12 <= later.pd <= at_once.pd + 1e-6
    assert at_once.expected_loss - 1e-6 <= later.expected_loss <= never.expected_loss + 1e-6
    assert later.pd + later.survival == pytest.approx(1, abs=1e-12)


def test_unknown_inputs_stay_unknown_and_bad_options_are_refused():
    assert np.isnan(first_passage_debt([np.nan, 110], 0.1, FACE, RATE, 2, 0.9, 0.5).spread).tolist() == [
        True,
        False,
    ]
    with pytest.raises(ValueError, match="barrier"):
        first_passage_debt(110, 0.1, FACE, RATE, 1, 1.2)
