"""`iterative` and `mle`, which share a kernel and so most of their tests."""

from dataclasses import asdict

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import optimize, special, stats

from riskmodels.credit.equity_windows import EquityWindows, FitOptions
from riskmodels.credit.iterative import iterative
from riskmodels.credit.mle import mle
from riskmodels.status import Flag, Status

STEP = 1 / 252
both_fits = pytest.mark.parametrize("fit", [iterative, mle])


def d1(assets, vol, debt, rate, horizon):
    return (np.log(assets / debt) + (rate + vol**2 / 2) * horizon) / (vol * np.sqrt(horizon))


def call(assets, vol, debt, rate, horizon=1.0):
    first = d1(assets, vol, debt, rate, horizon)
    second = first - vol * np.sqrt(horizon)
    return assets * special.ndtr(first) - debt * np.exp(-rate * horizon) * special.ndtr(second)


def simulate(seed, banks, vol, final_assets, days=251):
    """Asset paths that follow the model, one row a bank, each ending at `final_assets`."""
    shocks = np.random.default_rng(seed).standard_normal((banks, days))
    levels = np.cumsum(0.03 * STEP + vol * np.sqrt(STEP) * shocks, axis=1)
    return final_assets * np.exp(levels - levels[:, -1:])


def end_to_end(equity, debt, rate):
    banks, days = equity.shape
    starts = np.arange(banks) * days
    return EquityWindows.rolling(equity.ravel(), starts, starts + days, debt, rate)


def plain_assets(equity, vol, debt, rate, horizon):
    def gap(assets, value, strike):
        return call(assets, vol, strike, rate, horizon) - value

    days = zip(equity, np.broadcast_to(debt, equity.shape), strict=True)
    return np.array([optimize.brentq(gap, e / 2, 2 * (e + f), args=(e, f), xtol=1e-14) for e, f in days])


def plain_log_likelihood(drift, vol, equity, debt, rate, horizon):
    assets = plain_assets(equity, vol, debt, rate, horizon)
    returns = np.diff(np.log(assets))
    mean = returns.mean() if drift is None else (drift - vol**2 / 2) * STEP
    jacobian = np.log(assets) + special.log_ndtr(d1(assets, vol, debt, rate, horizon))
    return stats.norm.logpdf(returns, mean, vol * np.sqrt(STEP)).sum() - jacobian[1:].sum()


@pytest.fixture
def equity():
    return call(simulate(1, 1, 0.05, 106)[0], 0.05, 100, 0.02)


def test_mle_matches_the_r_package_dtd():
    # Inputs and estimates from the tests of the R package DtD.
    equity = [
        20.825691, 24.815083, 24.10413, 24.458776, 25.395389, 24.435972, 20.319174, 24.989307, 29.734003,
        29.663388, 23.232581, 26.795504, 27.47084, 31.252565, 28.920816, 33.737439, 32.368721, 27.995361,
        32.772628, 36.194531,
    ]  # fmt: skip
    fit = mle(EquityWindows.single(equity, 80, 0.01), FitOptions(step=0.1, min_returns=19))
    assert fit.drift[0] == pytest.approx(0.0805287, abs=5e-8)
    assert fit.asset_vol[0] == pytest.approx(0.1013222, abs=5e-8)


DAYS = 61
PLAIN_CASES = pytest.mark.parametrize(
    ("vol", "final_assets", "debt", "rate", "horizon"),
    [
        pytest.param(0.03, 115, 100.0, 0.03, 1.0, id="sound"),
        pytest.param(0.10, 88, 100.0, -0.01, 1.0, id="insolvent, negative rate"),
        pytest.param(0.40, 150, 100.0, 0.15, 2.5, id="volatile, long horizon"),
        pytest.param(0.05, 104, np.where(np.arange(DAYS) < 30, 99.0, 100.0), 0.0, 1.0, id="debt series"),
    ],
)


@PLAIN_CASES
def test_iterative_matches_repeated_substitution(vol, final_assets, debt, rate, horizon):
    equity = call(simulate(2, 1, vol, final_assets, DAYS)[0], vol, debt, rate, horizon)
    expected, previous = vol, np.inf
    while abs(expected - previous) > 1e-11:
        assets = plain_assets(equity, expected, debt, rate, horizon)
        returns = np.diff(np.log(assets))
        expected, previous = returns.std(ddof=1) / np.sqrt(STEP), expected

    fit = iterative(EquityWindows.single(equity, debt, rate), FitOptions(horizon=horizon, min_returns=60))

    dd = d1(assets, expected, debt, rate, horizon)[-1] - expected * np.sqrt(horizon)
    assert_allclose(
        [fit.asset_vol[0], fit.asset_value[0], fit.drift[0], fit.dd[0]],
        [expected, assets[-1], returns.mean() / STEP + expected**2 / 2, dd],
        rtol=1e-7,
    )


@PLAIN_CASES
def test_mle_matches_a_plain_likelihood(vol, final_assets, debt, rate, horizon):
    equity = call(simulate(2, 1, vol, final_assets, DAYS)[0], vol, debt, rate, horizon)
    inputs = (equity, debt, rate, horizon)
    best = optimize.minimize_scalar(
        lambda s: -plain_log_likelihood(None, s, *inputs), bounds=(vol / 5, vol * 5), options={"xatol": 1e-10}
    )

    fit = mle(EquityWindows.single(equity, debt, rate), FitOptions(horizon=horizon, min_returns=60))

    # A search on function values finds a maximum only to about the square root of their precision.
    assert fit.asset_vol[0] == pytest.approx(best.x, rel=1e-5)
    assert plain_log_likelihood(fit.drift[0], fit.asset_vol[0], *inputs) == pytest.approx(-best.fun, abs=1e-8)
    h = 1e-3 * best.x
    drop = sum(-best.fun - plain_log_likelihood(None, s, *inputs) for s in (best.x - h, best.x + h))
    assert fit.asset_vol_se[0] == pytest.approx(h / np.sqrt(drop), rel=1e-4)
    for s, dd in [(fit.asset_vol_upper[0], fit.dd_lower[0]), (fit.asset_vol_lower[0], fit.dd_upper[0])]:
        first = d1(plain_assets(equity, s, debt, rate, horizon), s, debt, rate, horizon)[-1]
        assert dd == pytest.approx(first - s * np.sqrt(horizon), abs=1e-9)


@pytest.mark.parametrize(("vol", "first_assets"), [(0.02, 110), (0.05, 105), (0.08, 98), (0.30, 160)])
def test_simulated_volatility_is_recovered_and_covered(vol, first_assets):
    assets = simulate(3, 1000, vol, 1.0)
    assets *= first_assets / assets[:, :1]
    windows = end_to_end(call(assets, vol, 100, 0.02), 100, 0.02)
    true_dd = d1(assets[:, -1], vol, 100, 0.02, 1.0) - vol

    fit = mle(windows)

    assert np.mean(iterative(windows).asset_vol) == pytest.approx(vol, rel=0.02)
    assert np.mean(fit.asset_vol) == pytest.approx(vol, rel=0.02)
    assert 0.92 <= np.mean((fit.asset_vol_lower <= vol) & (vol <= fit.asset_vol_upper)) <= 0.98
    assert 0.92 <= np.mean((fit.dd_lower <= true_dd) & (true_dd <= fit.dd_upper)) <= 0.98


def test_confidence_sets_the_width_of_the_interval(equity):
    fit = mle(EquityWindows.single(equity, 100, 0.02), confidence=0.5)
    half_width = np.log(fit.asset_vol_upper / fit.asset_vol)
    assert_allclose(half_width, stats.norm.ppf(0.75) * fit.asset_vol_se / fit.asset_vol)


@both_fits
@pytest.mark.parametrize("unit", [1e-6, 1e12])
def test_money_units_do_not_matter(fit, unit, equity):
    plain = asdict(fit(EquityWindows.single(equity, 100, 0.02)))
    scaled = asdict(fit(EquityWindows.single(equity * unit, 100 * unit, 0.02)))
    scaled["asset_value"] /= unit
    assert plain["status"] == Status.OK
    assert_allclose(list(scaled.values()), list(plain.values()), rtol=1e-9)


@both_fits
def test_a_fit_depends_on_its_own_window_alone(fit):
    equity = call(simulate(4, 1, 0.05, 104, days=600)[0], 0.05, 100, 0.02)
    equity[10] = np.nan
    stops = np.arange(251, 601)
    debt = np.linspace(95, 105, stops.size)

    together = asdict(
        fit(EquityWindows.rolling(equity, stops - 251, stops, debt, 0.02), FitOptions(threads=3))
    )

    assert_array_equal(together["status"], [Status.INVALID_INPUT] * 11 + [Status.OK] * 339)
    for row in (11, 200, 349):
        alone = asdict(fit(EquityWindows.single(equity[row : row + 251], debt[row], 0.02)))
        assert {name: values[row] for name, values in together.items()} == alone


@both_fits
def test_a_price_path_is_scaled_to_the_market_value(fit, equity):
    from_values = fit(EquityWindows.single(equity, 100, 0.02))
    from_prices = fit(EquityWindows.rolling(equity / 37, [0], [251], 100, 0.02, equity_value=equity[-1]))
    assert_allclose(from_prices.dd, from_values.dd, rtol=1e-9, equal_nan=False)


@both_fits
@pytest.mark.parametrize(
    ("spoil", "debt", "rate", "status"),
    [
        (lambda e: e[:0], 100, 0.02, Status.INSUFFICIENT_HISTORY),
        (lambda e: e[:120], 100, 0.02, Status.INSUFFICIENT_HISTORY),
        (lambda e: np.full(251, 7.0), 100, 0.02, Status.STALE_PRICES),
        (lambda e: np.repeat(e[::20], 20), 100, 0.02, Status.STALE_PRICES),
        (lambda e: 7 * 0.99 ** np.arange(251), 100, 0.02, Status.DEGENERATE),
        (lambda e: e * 1e-12, 100, 0.02, Status.DEGENERATE),
        (lambda e: np.r_[e, 0.0, e], 100, 0.02, Status.INVALID_INPUT),
        (lambda e: np.r_[np.inf, e], 100, 0.02, Status.INVALID_INPUT),
        (lambda e: -e, -100, 0.02, Status.INVALID_INPUT),
        (lambda e: e, 0, 0.02, Status.INVALID_INPUT),
        (lambda e: e, np.r_[np.nan, np.full(250, 100)], 0.02, Status.INVALID_INPUT),
        (lambda e: e, 100, np.nan, Status.INVALID_INPUT),
    ],
)
def test_an_unusable_window_has_a_status_and_no_figures(fit, spoil, debt, rate, status, equity):
    result = asdict(fit(EquityWindows.single(spoil(equity), debt, rate)))
    assert result.pop("status") == status
    assert result.pop("flags") == 0
    assert np.isnan(list(result.values())).all()


@both_fits
def test_a_thinly_traded_share_is_fitted_and_flagged(fit, equity):
    daily = fit(EquityWindows.single(equity, 100, 0.02))
    thin = fit(EquityWindows.single(np.repeat(equity[::3], 3), 100, 0.02))
    assert (daily.flags, thin.flags) == (0, Flag.THIN_TRADING)
    # The same path seen on a third of the days: three standard errors of a volatility from 83 returns.
    assert thin.asset_vol == pytest.approx(daily.asset_vol, rel=0.25)


@both_fits
def test_the_shortest_window_allowed_is_fitted(fit, equity):
    assert fit(EquityWindows.single(equity[:121], 100, 0.02)).status == Status.OK


@both_fits
def test_no_windows_give_no_fits(fit):
    assert fit(EquityWindows.rolling([], [], [], [], [])).dd.shape == (0,)


@pytest.mark.parametrize(
    ("starts", "stops"), [([-1], [9]), ([0], [11]), ([5], [4]), ([0.5], [9]), ([0, 1], [9])]
)
def test_windows_outside_the_array_are_refused(starts, stops):
    with pytest.raises(ValueError, match="start"):
        EquityWindows.rolling(np.ones(10), starts, stops, 100, 0.02)


@pytest.fixture(scope="module")
def us_bank_quarters(shared_data):
    """The 13 US banks' quarter-end windows, and their CDS spreads on those days."""

    def read(feed):
        files = (shared_data / "us-2002-2019" / "feeds" / feed).glob("*.csv")
        return pd.concat(pd.read_csv(file) for file in files)

    def by_date(frame, column="date", lag=0):
        return frame.assign(date=pd.to_datetime(frame[column]) + pd.Timedelta(days=lag)).sort_values("date")

    banks = read("banks").query("bank_type == 'conventional'").bank_id
    prices = read("prices").merge(banks).sort_values(["bank_id", "date"], ignore_index=True)
    prices["stop"] = prices.index + 1
    prices["start"] = prices.stop - np.minimum(prices.groupby("bank_id").cumcount() + 1, 251)
    days = by_date(prices)
    ends = days.groupby(["bank_id", days.date.dt.to_period("Q")]).tail(1).query("stop - start > 120")
    ends = pd.merge_asof(ends, by_date(read("statements"), "period_end", 45), on="date", by="bank_id")
    ends = pd.merge_asof(ends, by_date(read("rates")), on="date")
    ends = pd.merge_asof(ends, by_date(read("cds")), on="date", by="bank_id")
    windows = EquityWindows.rolling(
        prices.close, ends.start, ends.stop, ends.total_liabilities, ends.rate, equity_value=ends.market_cap
    )
    return windows, ends.spread_bp


@both_fits
def test_dd_ranks_us_banks_as_their_cds_spreads_do(fit, us_bank_quarters):
    windows, spreads = us_bank_quarters
    result = fit(windows)
    assert np.mean(result.status == Status.OK) >= 0.995
    assert stats.spearmanr(result.dd, spreads, nan_policy="omit").statistic <= -0.65
