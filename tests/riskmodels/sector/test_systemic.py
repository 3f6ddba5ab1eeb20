import numpy as np
import pytest
from scipy import stats
from scipy.optimize import linprog

from riskmodels.sector import (
    capital_shortfall,
    delta_covar,
    long_run_mes,
    marginal_expected_shortfall,
    market_beta,
)
from riskmodels.sector.benchmark import matching_returns, value_weighted_level
from riskmodels.sector.quantile_line import quantile_slope


@pytest.mark.parametrize("correlation", [0.7, -0.4])
@pytest.mark.parametrize("tail", [0.05, 0.02])
def test_closed_forms_under_joint_normality(correlation, tail):
    first, second = np.random.default_rng(7).standard_normal((2, 400_000))
    market, bank = 0.01 * first, 0.025 * (correlation * first + np.sqrt(1 - correlation**2) * second)
    z = stats.norm.ppf(tail)
    # About three standard errors of the sample.
    assert marginal_expected_shortfall(bank, market, tail) == pytest.approx(
        correlation * 0.025 * stats.norm.pdf(z) / tail, rel=0.03
    )
    assert delta_covar(bank, market, tail) == pytest.approx(-correlation * 0.01 * z, rel=0.03)
    assert market_beta(bank, market) == pytest.approx(correlation * 2.5, rel=0.01)


def test_srisk():
    # Worked out independently: 0.6^1.5 = 0.464758, and 80 - 0.92 x 46.4758 = 37.24226.
    assert long_run_mes([1, 1.5]) == pytest.approx([0.4, 0.535242])
    assert capital_shortfall(100, 1000, long_run_mes(1.5)) == pytest.approx(37.24226)


@pytest.mark.parametrize("tick", [1e-12, 0.01], ids=["distinct", "heavily tied"])
def test_the_quantile_slope_reaches_the_optimum_of_the_linear_programme(tick):
    rng = np.random.default_rng(8)
    x = np.round(rng.standard_t(3, (60, 120)) * 0.01 / tick) * tick
    y = np.round((0.5 * x + rng.standard_t(3, x.shape) * 0.01) / tick) * tick
    x[:, :9] = np.nan
    for xs, ys, slope in zip(x[:, 9:], y[:, 9:], quantile_slope(x, y, 0.05), strict=True):
        dual = linprog(-ys, A_eq=[np.ones(111), xs], b_eq=[0, 0], bounds=(-0.95, 0.05))
        misses = ys - slope * xs
        misses -= np.quantile(misses, 0.05, method="inverted_cdf")
        assert (misses * (0.05 - (misses < 0))).sum() == pytest.approx(-dual.fun, rel=1e-7)


def test_no_data_and_no_movement_give_nan():
    returns, market = np.array([[np.nan] * 4, [0.0] * 4]), np.array([0.01, -0.02, 0.0, 0.03])
    assert np.isnan(delta_covar(returns, market)).all()
    assert np.isnan(marginal_expected_shortfall(returns, market)[0])


def test_the_sector_level_is_total_market_value():
    values = np.array([[100, 110, 99, 120.0], [50, 40, 40, 60.0]])
    returns = np.diff(np.log(values))
    returns[1, 1] = np.nan
    level = value_weighted_level(np.vstack([returns, [0.5, 0.5, 0.5]]), np.array([120, 60, np.nan]))
    np.testing.assert_allclose(level, np.log(values.sum(axis=0)[1:] / 150), atol=1e-15)
    assert np.isnan(value_weighted_level(returns, np.array([120, np.nan]))).all()


def test_a_return_over_a_gap_meets_the_markets_over_the_same_gap():
    matched = matching_returns(np.array([[0.1, np.nan, 0.1, 0.1, 0.1]]), np.array([1, 2, 4, np.nan, 9.0]))
    np.testing.assert_array_equal(matched, [[np.nan, np.nan, 3, np.nan, np.nan]])
