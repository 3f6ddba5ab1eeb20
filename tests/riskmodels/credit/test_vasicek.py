from dataclasses import asdict

import numpy as np
import pytest
from statsmodels.tsa.ar_model import AutoReg

from riskmodels.credit import ShortRate, fit_short_rate, merton_debt, vasicek_debt
from riskmodels.credit.vasicek import zero_yield
from riskmodels.status import Flag, Status

RATES = ShortRate(reversion=0.3, long_run_rate=0.08, rate_vol=0.03)


@pytest.mark.parametrize("correlation", [-0.6, 0.0, 0.5])
def test_debt_matches_a_simulation_of_rates_and_assets(correlation):
    rng, n_paths, n_steps, years, vol, face = np.random.default_rng(1), 60_000, 100, 5.0, 0.08, 125.0
    step = years / n_steps
    rate, accrued, noise = np.full(n_paths, 0.04), 0, 0
    for _ in range(n_steps):
        shock = rng.standard_normal(n_paths) * np.sqrt(step)
        following = rate + (0.3 * (0.08 - rate) * step + 0.03 * shock) / (1 + 0.3 * step / 2)
        accrued, noise, rate = accrued + (rate + following) / 2 * step, noise + shock, following
    noise = correlation * noise + np.sqrt((1 - correlation**2) * years) * rng.standard_normal(n_paths)
    assets, discount = 100 * np.exp(accrued - vol**2 * years / 2 + vol * noise), np.exp(-accrued)

    debt = vasicek_debt(100, vol, face, 0.04, years, RATES, correlation)
    # The tolerances are about four standard errors of the simulation.
    assert zero_yield(0.04, RATES, years) == pytest.approx(-np.log(discount.mean()) / years, abs=4e-4)
    assert debt.debt_value == pytest.approx((discount * np.minimum(assets, face)).mean(), rel=2e-3)
    assert debt.expected_loss == pytest.approx(
        np.average(np.maximum(1 - assets / face, 0), weights=discount), rel=0.03
    )
    assert debt.pd == pytest.approx(np.average(assets < face, weights=discount), abs=0.008)


def test_it_is_merton_with_a_flat_curve_and_no_rate_volatility():
    arguments = 110, 0.05, 100, 0.03, np.arange(1, 11)
    fit = fit_short_rate(np.full(30, 0.03))
    debt = vasicek_debt(
        *arguments, ShortRate(fit.reversion, fit.long_run_rate, fit.rate_vol), correlation=0.4
    )
    assert (fit.status, fit.flags, fit.rate_vol) == (Status.OK, 0, 0)
    for name, expected in asdict(merton_debt(*arguments)).items():
        np.testing.assert_allclose(getattr(debt, name), expected, rtol=1e-10)


def test_the_fit_matches_statsmodels_and_recovers_the_truth():
    rng, slope, rates = np.random.default_rng(2), np.exp(-0.8 / 12), [0.05]
    for shock in rng.normal(0, 0.02 * np.sqrt((1 - slope**2) / 1.6), 20_000):
        rates.append(0.05 + slope * (rates[-1] - 0.05) + shock)
    fit = fit_short_rate([*rates, np.nan, np.nan])
    peer = AutoReg(np.array(rates) - np.mean(rates), 1, trend="n").fit()
    assert fit.reversion == pytest.approx(-12 * np.log(peer.params[0]))
    assert (fit.reversion, fit.long_run_rate) == pytest.approx((0.8, 0.05), rel=0.1)
    assert fit.rate_vol == pytest.approx(0.02, rel=0.02)


def test_runaway_rates_are_flagged_and_short_histories_get_a_status():
    fit = fit_short_rate([0.01 * 1.3 ** np.arange(12), [0.01] * 11 + [np.nan]])
    assert list(fit.status) == [Status.OK, Status.INSUFFICIENT_HISTORY]
    assert fit.flags[0] == Flag.AT_BOUND
    assert np.isnan(fit.rate_vol[1])
    assert fit_short_rate(np.empty((1, 0))).status == Status.INSUFFICIENT_HISTORY
