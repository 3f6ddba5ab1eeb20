import numpy as np
import pandas as pd
import pytest

from benchmarks import market_peers as peers
from riskmodels.market.fits.extremes import fit_gev, fit_gpd
from riskmodels.market.fits.garch import STARTS, fit_garch
from riskmodels.market.fits.student import fit_student_t
from riskmodels.status import Flag, Status

FITS = {
    "garch": fit_garch,
    "garch_t": lambda sample: fit_garch(sample, "t"),
    "student_t": fit_student_t,
    "gev": fit_gev,
    "gpd": lambda sample: fit_gpd(sample, 0.0),
}


def last_column(shared_data, name):
    return pd.read_csv(shared_data / "benchmarks" / name).iloc[:, -1].to_numpy()


def test_garch_benchmark(shared_data):
    # Published: Fiorentini, Calzolari and Panattoni (1996), to the six digits printed.
    fit = fit_garch(last_column(shared_data, "dem_gbp.csv"), mean="constant", start="mean_square")
    expected = (-0.00619041, 0.0107614, 0.153134, 0.805974)
    assert (fit.mu, fit.omega, fit.alpha, fit.beta) == pytest.approx(expected, rel=1e-5)
    assert (fit.status, fit.flags) == (Status.OK, 0)


def test_gpd_of_danish_fire_losses(shared_data):
    # Computed by a plain SciPy implementation.
    fit = fit_gpd(last_column(shared_data, "danish_fire.csv"), threshold=10)
    assert (fit.xi, fit.scale) == pytest.approx((0.49699, 6.9755), rel=2e-5)


@pytest.mark.parametrize("unit", [1, 0.01])
def test_gev_of_port_pirie_sea_levels(shared_data, unit):
    # Published: Coles (2001), to three decimals.
    fit = fit_gev(unit * last_column(shared_data, "port_pirie.csv"))
    assert (fit.location / unit, fit.scale / unit, fit.xi) == pytest.approx((3.875, 0.198, -0.050), abs=5e-4)


@pytest.mark.parametrize("method", peers.REFERENCES)
def test_likelihood_is_as_high_as_the_peers(real_returns, method):
    # `benchmarks.rolling_fits` makes the same comparison on a larger sample.
    windows = np.concatenate([peers.sample_windows(banks, 60)[::3] for banks in real_returns.values()])
    theirs = np.array([peers.REFERENCES[method].fit(window) for window in windows])
    gain = (peers.our_log_likelihoods(method, windows) - theirs)[np.isfinite(theirs)]
    assert len(gain) >= 33
    assert np.mean(gain >= -0.01) >= 0.99
    assert np.median(gain) < 1e-3  # it is the same likelihood, not one that is higher by a constant


def test_garch_finds_a_peak_that_one_start_misses(real_returns, monkeypatch):
    windows = peers.sample_windows(real_returns["us"], 300)
    several = fit_garch(windows).log_likelihood
    monkeypatch.setattr("riskmodels.market.fits.garch.STARTS", STARTS[:1])
    gain = several - fit_garch(windows).log_likelihood
    assert gain.min() > -1e-6
    assert gain.max() > 1


@pytest.mark.parametrize(
    ("name", "shape"),
    [("garch", "beta"), ("garch_t", "alpha"), ("student_t", "dof"), ("gev", "xi"), ("gpd", "xi")],
)
@pytest.mark.parametrize("unit", [100, 1e-6])
def test_shape_does_not_depend_on_units(simulated, name, shape, unit):
    plain, scaled = (getattr(FITS[name](k * simulated[:250]), shape) for k in (1, unit))
    assert scaled == pytest.approx(plain, rel=1e-8)


@pytest.mark.parametrize("name", FITS)
def test_bad_samples_get_a_status_and_leave_the_others_alone(simulated, name):
    good = simulated[:250]
    fit = FITS[name](np.array([np.zeros(250), np.r_[good[1:], np.nan], good, np.full(250, -0.05)]))
    assert list(fit.status) == [Status.DEGENERATE, Status.INVALID_INPUT, Status.OK, Status.DEGENERATE]
    assert np.isnan(fit.log_likelihood[[0, 1, 3]]).all()
    assert fit.log_likelihood[2] == FITS[name](good).log_likelihood


def test_fits_stop_at_their_bounds_and_say_so():
    uniform = np.linspace(0.01, 1, 100)
    for fit, shape, bound in [
        (fit_student_t(uniform), "dof", 200),
        (fit_student_t(np.tan(3.1 * (uniform - 0.505))), "dof", 2.1),
        (fit_gpd(uniform, 0), "xi", -0.5),
        (fit_gpd(uniform**-2, 0.99), "xi", 0.9),
        (fit_gev(uniform**-2), "xi", 0.9),
        (fit_garch(np.tile([2, 0.1, -2, -0.1], 60)), "alpha", 0),
    ]:
        assert getattr(fit, shape) == pytest.approx(bound, abs=1e-8)
        assert (fit.status, fit.flags) == (Status.OK, Flag.AT_BOUND)


def test_ties_that_collapse_the_scale_are_degenerate(simulated):
    assert fit_student_t(np.r_[np.zeros(200), simulated[:50]]).status == Status.DEGENERATE


@pytest.mark.parametrize(("name", "fewest"), [("garch", 100), ("garch_t", 100), ("student_t", 30)])
def test_a_fit_on_too_few_returns_has_no_figures(simulated, name, fewest):
    for n in (10, fewest - 1):
        fit = FITS[name](simulated[:n])
        assert fit.status == Status.INSUFFICIENT_HISTORY
        assert np.isnan(fit.log_likelihood)
    assert FITS[name](simulated[:fewest]).status == Status.OK


@pytest.mark.parametrize(("name", "enough"), [("student_t", 100), ("gev", 20), ("gpd", 20)])
def test_a_fit_on_a_short_sample_is_flagged(simulated, name, enough):
    short, full = (FITS[name](np.abs(simulated[:n])) for n in (enough - 1, enough))
    assert short.status == full.status == Status.OK
    assert short.flags & Flag.SHORT_SAMPLE
    assert not full.flags & Flag.SHORT_SAMPLE


def test_misuse_is_refused(simulated):
    with pytest.raises(ValueError, match="10 or more values"):
        fit_gev([1.0, 2.0])
    with pytest.raises(ValueError, match="no GARCH has"):
        fit_garch(simulated, start="mean_square")
