"""Each method's VaR and ES against a plain calculation by NumPy, SciPy or arch."""

import numpy as np
import pytest
from arch import arch_model
from scipy import integrate, stats

from benchmarks.market_peers import sample_windows
from riskmodels.market import VarOptions, forecast_var
from riskmodels.market.fits.extremes import fit_gev, fit_gpd
from riskmodels.market.fits.garch import fit_garch
from riskmodels.market.fits.student import fit_student_t
from riskmodels.market.models.gev import gev_tail
from riskmodels.status import Flag, Status

LEVELS = np.array([0.95, 0.99])


def last_forecast(returns, method, **options):
    return forecast_var(returns, [method], VarOptions(**options), [len(returns) - 1])[method]


def assert_figures(forecast, var, es, rtol=1e-7):
    np.testing.assert_allclose([forecast.var[0], forecast.es[0]], [var, es], rtol=rtol)


def from_quantiles(loss_quantile):
    """VaR, and ES as the mean of the VaRs above it."""
    return loss_quantile(LEVELS), [integrate.quad(loss_quantile, q, 1)[0] / (1 - q) for q in LEVELS]


def ewma_variances(returns):
    variances = [np.mean(returns[:250] ** 2)]
    for value in returns:
        variances.append(0.94 * variances[-1] + 0.06 * value**2)
    return np.array(variances)


def pareto_quantiles(losses):
    u = np.quantile(losses, 0.9)
    fit, share = fit_gpd(losses, u), np.mean(losses > u)
    return lambda q: stats.genpareto.isf((1 - q) / share, fit.xi, u, fit.scale)


@pytest.fixture
def window(simulated):
    return simulated[:250]


def test_jpm_on_the_day_lehman_failed(real_returns):
    # Computed by a plain SciPy implementation.
    returns = real_returns["us"]["JPM"][:"2008-09-15"].to_numpy()
    assert returns[-1] == pytest.approx(-0.1067919, abs=5e-8)
    for method, var in {"historical": 0.0626935, "normal": 0.0752680, "ewma": 0.0883612}.items():
        assert last_forecast(returns[:-1], method).var[0, 1] == pytest.approx(var, abs=5e-8)


@pytest.mark.parametrize("n", [250, 101])
def test_historical(simulated, n):
    losses = -simulated[:n]
    var = np.quantile(losses, LEVELS)
    es = [losses[losses >= v - 1e-15].mean() for v in var]
    assert_figures(last_forecast(-losses, "historical", window=n), var, es)


def test_normal(window):
    loss = stats.norm(-window.mean(), window.std(ddof=1))
    assert_figures(last_forecast(window, "normal"), *from_quantiles(loss.ppf))


def test_ewma(window):
    loss = stats.norm(0, np.sqrt(ewma_variances(window)[-1]))
    assert_figures(last_forecast(window, "ewma"), *from_quantiles(loss.ppf))


def test_student_t(window):
    fit = fit_student_t(window)
    loss = stats.t(fit.dof, -fit.location, fit.scale)
    assert_figures(last_forecast(window, "student_t"), *from_quantiles(loss.ppf))


@pytest.mark.parametrize("n", [250, 257])
def test_gev(simulated, n):
    fit = fit_gev((-simulated[n - 250 : n]).reshape(25, 10).max(axis=1))
    block = stats.genextreme(-fit.xi, fit.location, fit.scale)
    assert_figures(last_forecast(simulated[:n], "gev", window=n), *from_quantiles(lambda q: block.ppf(q**10)))


@pytest.mark.parametrize("xi", [-0.5, 0, 1e-12, 0.6])
def test_gev_series_equals_the_integral(xi):
    expected = from_quantiles(lambda q: stats.genextreme.ppf(q**10, -xi))
    np.testing.assert_allclose(np.vstack(gev_tail(np.array([xi]), LEVELS, 10)), expected, rtol=1e-7)


def test_gpd_static(window):
    assert_figures(last_forecast(window, "gpd_static"), *from_quantiles(pareto_quantiles(-window)))


def test_gpd_reads_a_level_among_ties_as_the_tie(window):
    losses = np.r_[np.clip(window[:209], -0.04, 0.04), np.full(30, 0.05), 0.05 + np.geomspace(1e-3, 0.03, 11)]
    forecast = last_forecast(-losses, "gpd_static")
    assert forecast.var[0, 0] == 0.05
    assert forecast.es[0, 0] == pytest.approx(0.05 + (losses[-11:] - 0.05).sum() / 12.5, rel=0.01)


def test_gpd_dynamic(window):
    fit = fit_garch(window)
    standardised = pareto_quantiles(-fit.residuals)
    expected = from_quantiles(lambda q: fit.next_vol * standardised(q) - fit.next_mean)
    assert_figures(last_forecast(window, "gpd_dynamic"), *expected)


@pytest.mark.parametrize(
    ("method", "model"),
    [
        ("garch", {}),
        ("garch_t", {"dist": "t"}),
        ("gjr_garch", {"o": 1}),
        ("egarch", {"vol": "EGARCH", "o": 1}),
    ],
)
def test_garch_family_against_arch(window, method, model):
    result = arch_model(100 * window, mean="AR", lags=1, **model).fit(disp="off")
    ahead, errors = result.forecast(horizon=1), result.model.distribution
    mean, vol = ahead.mean.iloc[-1, 0] / 100, np.sqrt(ahead.variance.iloc[-1, 0]) / 100
    dof = result.params.to_numpy()[-1:] if "dist" in model else None
    expected = from_quantiles(lambda q: vol * errors.ppf(q, dof) - mean)
    assert_figures(last_forecast(window, method), *expected, rtol=2e-3)  # arch stops short of the peak


def test_egarch_stays_stable_on_real_windows(real_returns):
    # Without its constraint, about one fit in seven fails or runs away.
    windows = sample_windows(real_returns["us"], 40)
    forecasts = forecast_var(windows.ravel(), ["garch", "egarch"], origins=np.arange(249, windows.size, 250))
    ratio = forecasts["egarch"].var / forecasts["garch"].var
    assert ((ratio > 0.4) & (ratio < 2.5)).all()


@pytest.mark.parametrize("method", ["garch", "garch_t", "gpd_dynamic"])
def test_arch_is_a_flagged_second_try(window, method, monkeypatch):
    compiled = last_forecast(window, method)
    monkeypatch.setattr("riskmodels.market.fits.garch.STARTS", np.full((1, 3), np.nan))
    second = last_forecast(window, method)
    assert not compiled.flags[0] & Flag.FALLBACK_FIT
    assert second.flags[0] & Flag.FALLBACK_FIT
    assert_figures(second, compiled.var[0], compiled.es[0], rtol=2e-3)

    monkeypatch.setattr("riskmodels.market.fits.arch_engine.fit_with_arch", lambda *arguments: None)
    assert (last_forecast(window, method).status == Status.NOT_CONVERGED).all()


@pytest.mark.parametrize("n", [250, 640, 1000, 1300])
def test_filtered_historical(simulated, n):
    history = simulated[:n][-1000:]
    losses = -history / np.sqrt(ewma_variances(history)[:-1])
    quantiles = np.quantile(losses, LEVELS, method="weibull")  # NumPy's name for position q (n + 1)
    vol = np.sqrt(ewma_variances(history[-250:])[-1])
    es = [vol * losses[losses >= z].mean() for z in quantiles]
    assert_figures(last_forecast(simulated[:n], "filtered_historical"), vol * quantiles, es)


def test_filtered_levels_in_the_body_of_the_losses(simulated):
    history = simulated[:1000]
    quantiles = np.quantile(-history / np.sqrt(ewma_variances(history)[:-1]), [0.75, 0.99], method="weibull")
    forecast = last_forecast(history, "filtered_historical", levels=(0.75, 0.99))
    assert forecast.var[0] == pytest.approx(np.sqrt(ewma_variances(history[-250:])[-1]) * quantiles)


@pytest.mark.parametrize("n", [250, 1300])
def test_filtered_asymmetric(simulated, n):
    def variances(returns):
        found = [np.mean(returns[:250] ** 2)]
        for value in returns:
            found.append(0.9 * found[-1] + 0.1 * (1 + 0.5 * np.sign(-value)) * value**2)
        return np.array(found)

    history = simulated[:n][-1000:]
    losses = -history / np.sqrt(variances(history)[:-1])
    quantiles = np.quantile(losses, LEVELS, method="weibull")
    vol = np.sqrt(variances(history[-250:])[-1])
    es = [vol * losses[losses >= z].mean() for z in quantiles]
    assert_figures(last_forecast(simulated[:n], "filtered_asymmetric"), vol * quantiles, es)


@pytest.mark.parametrize("method", ["garch", "garch_t", "gjr_garch", "egarch"])
def test_a_window_too_short_for_garch_has_no_figure(window, method):
    assert (last_forecast(window, method, window=60).status == Status.INSUFFICIENT_HISTORY).all()


def test_filtered_history_starts_after_a_missing_return(simulated):
    holed = np.r_[simulated[:500], np.nan, simulated[500:900]]
    expected = last_forecast(simulated[500:900], "filtered_historical")
    assert_figures(last_forecast(holed, "filtered_historical"), expected.var[0], expected.es[0], rtol=0)


def test_filtered_tail_survives_a_long_halt(simulated):
    halted = np.r_[simulated[:400], np.zeros(200), -0.05, simulated[400:700]]
    unbroken = last_forecast(np.delete(halted, np.s_[400:600]), "filtered_historical")
    assert_figures(last_forecast(halted, "filtered_historical"), unbroken.var[0], unbroken.es[0], rtol=0.2)


def test_filtered_level_beyond_the_history_has_no_figure(window):
    forecast = last_forecast(window, "filtered_historical", levels=(0.99, 0.999))
    assert list(forecast.status[0]) == [Status.OK, Status.INSUFFICIENT_HISTORY]
