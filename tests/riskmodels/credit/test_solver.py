import mpmath
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from riskmodels.credit import solve_assets
from riskmodels.status import Status


def equity_from_assets(asset_value, asset_vol, strike, rate, horizon):
    """Merton's two equations in their textbook form, in 50-digit arithmetic."""
    with mpmath.workdps(50):
        value, vol = mpmath.mpf(float(asset_value)), mpmath.mpf(float(asset_vol))
        sd = vol * mpmath.sqrt(horizon)
        d1 = (mpmath.log(value / strike) + (rate + vol**2 / 2) * horizon) / sd
        equity = value * mpmath.ncdf(d1) - strike * mpmath.exp(-rate * horizon) * mpmath.ncdf(d1 - sd)
        return float(equity), float(mpmath.ncdf(d1) * vol * value / equity)


@settings(max_examples=400)
@given(
    log_ratio=st.floats(-5, 2),
    equity_vol=st.floats(0.01, 5),
    rate=st.floats(-0.02, 0.5),
    horizon=st.sampled_from([0.25, 1.0, 5.0]),
    log_unit=st.integers(-3, 15),
)
def test_the_solution_reprices_equity_and_its_volatility(log_ratio, equity_vol, rate, horizon, log_unit):
    strike = 10.0**log_unit
    equity = strike * 10**log_ratio
    fit = solve_assets(equity, equity_vol, strike, rate, horizon)
    assert fit.status == Status.OK
    repriced = equity_from_assets(fit.asset_value, fit.asset_vol, strike, rate, horizon)
    assert repriced == pytest.approx((equity, equity_vol), rel=1e-8)


def test_it_converges_on_a_dense_grid_of_the_whole_range():
    ratio, vol = np.meshgrid(np.geomspace(1e-5, 100, 500), np.geomspace(0.01, 5, 500))
    fit = solve_assets(ratio, vol, 1.0, 0.03)
    assert (fit.status == Status.OK).all()
    assert (np.diff(fit.d2, axis=0) < 0).all(), "more volatility always means less distance"


@pytest.mark.parametrize(
    "arguments",
    [
        (0, 0.3, 10, 0),
        (3, 0, 10, 0),
        (3, 0.3, 0, 0),
        (-3, 0.3, -10, 0),
        (3, 0.3, 10, np.nan),
        (np.inf, 1, 1, 0),
    ],
)
def test_an_impossible_input_gets_a_status_and_leaves_its_neighbour_alone(arguments):
    fit = solve_assets(*np.array([arguments, (3, 0.8, 10, 0.05)]).T)
    assert list(fit.status) == [Status.INVALID_INPUT, Status.OK]
    assert np.isnan([fit.asset_value[0], fit.asset_vol[0], fit.d2[0]]).all()


def test_a_root_lost_in_rounding_is_not_reported():
    assert solve_assets(1e-14, 0.5, 1.0, 0.0).status == Status.NOT_CONVERGED
