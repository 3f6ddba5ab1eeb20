"""The promises of `forecast_var`, whatever the method."""

import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from riskmodels.market import DEFAULT_METHODS, METHODS, VarOptions, check_methods, forecast_var
from riskmodels.status import Flag, Status


@pytest.fixture(scope="module")
def full(simulated):
    return forecast_var(simulated)


def assert_same(part, whole, rows):
    for name, values in vars(part).items():
        np.testing.assert_array_equal(values, getattr(whole, name)[rows], err_msg=name)


def test_forecasts_run_from_the_first_full_window_to_the_day_after_the_data(full):
    assert len(full) == 11
    for forecast in full.values():
        assert (forecast.status[:249] == Status.INSUFFICIENT_HISTORY).all()
        assert np.isnan(forecast.var[:249]).all()
        assert (forecast.status[[249, -1]] == Status.OK).all()


@pytest.mark.parametrize("threads", [1, 3])
def test_origins_and_threads_change_no_bit(simulated, full, threads):
    origins = np.sort(np.random.default_rng(threads).choice(len(simulated), 701, replace=False))
    for method, part in forecast_var(simulated, origins=origins, threads=threads).items():
        assert_same(part, full[method], origins)


@pytest.mark.parametrize("method", DEFAULT_METHODS)
def test_a_forecast_reads_its_lookback_and_no_more(simulated, full, method):
    lookback = METHODS[method].lookback(VarOptions())
    for origin in (1001, 1150, 1298):
        trimmed = simulated[origin + 1 - lookback : origin + 1]
        assert_same(forecast_var(trimmed, [method], origins=[lookback - 1])[method], full[method], [origin])


def test_a_level_does_not_depend_on_the_others(simulated, full):
    for method, forecast in forecast_var(simulated, options=VarOptions(levels=(0.975, 0.99))).items():
        np.testing.assert_array_equal(forecast.var[:, 1], full[method].var[:, 1])
        np.testing.assert_array_equal(forecast.flags, full[method].flags)


def test_percents_give_a_hundred_times_the_figures(simulated, full):
    for method, forecast in forecast_var(100 * simulated).items():
        np.testing.assert_allclose(forecast.es, 100 * full[method].es, rtol=1e-6)


def test_a_crash_moves_the_next_days_var_and_not_its_own(simulated):
    calm = simulated[:300]
    before, after = forecast_var(calm), forecast_var(np.r_[calm[:-1], -0.2])
    for method in DEFAULT_METHODS:
        np.testing.assert_array_equal(after[method].var[-2], before[method].var[-2])
        assert after[method].var[-1, 1] > before[method].var[-1, 1], method


@pytest.mark.parametrize(
    ("returns", "status"),
    [
        ([0.01, -0.01], Status.INSUFFICIENT_HISTORY),
        (np.zeros(250), Status.STALE_PRICES),
        (np.r_[np.zeros(226), np.tile([0.01, -0.01], 12)], Status.STALE_PRICES),
        (np.r_[np.inf, np.tile([0.01, -0.01, 0.02], 83)], Status.INVALID_INPUT),
    ],
)
def test_an_unusable_window_has_one_status_for_every_method(returns, status):
    for forecast in forecast_var(returns, list(METHODS)).values():
        assert (forecast.status[-1] == status).all()
        assert np.isnan(forecast.es).all()


def test_no_returns_or_no_origins_give_empty_results(simulated):
    assert forecast_var([])["garch"].var.shape == (0, 2)
    assert forecast_var(simulated, origins=[])["gev"].flags.shape == (0,)


def test_thin_trading_is_flagged(simulated):
    thin = np.where(np.arange(250) % 5 < 3, 0, simulated[:250])
    forecast = forecast_var(thin, ["historical"])["historical"]
    assert (forecast.status[-1] == Status.OK).all()
    assert forecast.flags[-1] == Flag.THIN_TRADING


def test_a_variance_that_a_halt_has_drained_is_degenerate(simulated):
    forecasts = forecast_var(np.r_[simulated[:300], np.zeros(120)], origins=[419])
    for method in ("ewma", "filtered_historical", "filtered_asymmetric", "garch", "garch_t", "gpd_dynamic"):
        assert (forecasts[method].status == Status.DEGENERATE).all(), method
    assert (forecasts["historical"].status == Status.OK).all()


def test_an_extrapolated_tail_is_flagged_and_then_refused(simulated):
    window = np.r_[np.clip(simulated[:225], -0.01, 0.01), -0.01 - np.geomspace(1e-4, 0.1, 25)]

    def forecast(max_es_multiple):
        options = VarOptions(max_es_multiple=max_es_multiple)
        return forecast_var(window, ["gpd_static"], options, [249])["gpd_static"]

    assert forecast(100).flags[0] == Flag.AT_BOUND | Flag.BEYOND_SAMPLE
    assert (forecast(2).status == Status.DEGENERATE).all()


@settings(max_examples=150)
@given(
    seed=st.integers(0, 2**32),
    dof=st.sampled_from([1, 2.5, 30]),
    limit=st.sampled_from([0.001, 0.02, 0.05, 3]),
    drift=st.sampled_from([0, 0, -0.05, 0.05]),
    tick=st.sampled_from([1e-9, 0.01]),
    flat_share=st.floats(0, 0.95),
    halt=st.tuples(st.integers(0, 270), st.integers(0, 230)),
)
def test_awkward_windows_give_a_sensible_figure_or_a_status(seed, dof, limit, drift, tick, flat_share, halt):
    rng = np.random.default_rng(seed)
    returns = np.clip(np.round((drift + 0.02 * rng.standard_t(dof, 270)) / tick) * tick, -limit, limit)
    returns[rng.random(270) < flat_share] = 0
    returns[halt[0] : sum(halt)] = 0
    moves = np.abs(returns[returns != 0])
    for forecast in forecast_var(returns, origins=[249, 259, 269]).values():
        ok = forecast.status == Status.OK
        assert (np.isfinite(forecast.var) == ok).all()
        assert (np.isfinite(forecast.es) == ok).all()
        assert not (forecast.var[:, 1] < forecast.var[:, 0]).any()
        for var, es in zip(forecast.var[ok], forecast.es[ok], strict=True):
            assert 0.4 * moves.min() < var <= es <= 5 * moves.max()


@pytest.mark.parametrize(
    "options",
    [
        {"window": 5},
        {"window": 250.0},
        {"levels": ()},
        {"levels": (95, 99)},
        {"levels": (0.99, 0.95)},
        {"ewma_decay": float("nan")},
        {"asymmetric_decay": 1},
        {"asymmetry": 1},
        {"filtered_history": 0},
        {"block_size": 1},
        {"threshold_quantile": 1},
        {"xi_bounds": (-0.5, 1)},
        {"dof_bounds": (2, 200)},
        {"max_flat_share": 1},
        {"thin_share": -1},
        {"min_var_share": 1},
        {"max_es_multiple": float("inf")},
    ],
)
def test_an_impossible_setting_is_named(options):
    with pytest.raises(ValueError, match=f"^{next(iter(options))} must be"):
        VarOptions(**options)


@pytest.mark.parametrize(
    ("method", "options", "message"),
    [
        ("gpd_static", {"levels": (0.85,)}, "above threshold_quantile"),
        ("gpd_dynamic", {"window": 60}, "10 tail losses"),
        ("gev", {"block_size": 30}, "10 blocks"),
        ("filtered_historical", {"levels": (0.9999,)}, "cannot read the level"),
        ("monte_carlo", {}, "unknown VaR method"),
    ],
)
def test_settings_that_one_method_cannot_use_stop_only_that_method(method, options, message):
    check_methods(["normal"], VarOptions(**options))
    with pytest.raises(ValueError, match=message):
        forecast_var([], [method], VarOptions(**options))


@pytest.mark.parametrize("origins", [[-1], [3], [0.5], [[0]]])
def test_bad_origins_are_refused(origins):
    with pytest.raises(ValueError, match="origins must be"):
        forecast_var([0.01, 0.02, 0.03], origins=origins)


def test_heavy_packages_load_only_when_needed():
    script = """
import sys, numpy as np
from riskmodels.market import forecast_var
returns = np.random.default_rng(0).normal(size=250)
forecast_var(returns, ["historical", "normal", "ewma"])
assert not {"numba", "arch", "scipy"} & set(sys.modules)
forecast_var(returns)
assert not {"arch", "scipy.stats"} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", script], check=True)
