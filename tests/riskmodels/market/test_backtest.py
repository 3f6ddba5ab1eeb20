from itertools import pairwise

import numpy as np
import pytest
from scipy import stats

from riskmodels.market.backtest import backtest_var
from riskmodels.market.coverage import Verdict, Zone, basel_zone, independence, kupiec, ratio_verdict
from riskmodels.market.shortfall import z2_p_value
from riskmodels.status import Status


@pytest.mark.parametrize(
    ("violations", "days", "level", "expected"),
    [
        (68, 1310, 0.95, "0.0993"),  # Arif (2019), table 4.14
        (14, 1310, 0.99, "0.0611"),  # the same
        (109, 1311, 0.99, "277.204"),  # the same
        (57, 1043, 0.95, "0.46147"),  # the MATLAB manual
        (0, 250, 0.99, "5.025168"),  # -500 ln 0.99
    ],
)
def test_kupiec(violations, days, level, expected):
    statistic, p = kupiec(violations, days, level)
    assert f"{statistic:.{len(expected.split('.')[1])}f}" == expected
    assert p == pytest.approx(stats.chi2.sf(statistic, 1), rel=1e-10, abs=0)


def test_independence():
    assert independence(932, 53, 53, 4)[0] == pytest.approx(0.25866, abs=5e-6)  # the MATLAB manual


@pytest.mark.parametrize("days", [[], [100], [249], [10, 100], range(250)])
def test_statistics_are_finite_with_no_violation_none_in_a_row_or_nothing_else(days):
    realised = np.zeros(250)
    realised[list(days)] = -0.05
    test = backtest_var(realised, np.full(250, 0.02), np.full(250, 0.03), 0.99, [0], [250])
    assert all(np.isfinite(values).all() for values in vars(test).values())


def test_basel_zones():
    # The Basel Committee's table for 250 days.
    assert list(basel_zone(np.arange(12), 250, 0.99)) == [Zone.GREEN] * 5 + [Zone.AMBER] * 5 + [Zone.RED] * 2
    assert list(basel_zone([0, 0], [0, 3], 0.99)) == [Zone.UNKNOWN, Zone.GREEN]


def test_verdicts_include_the_ends_of_their_ranges():
    verdicts = ratio_verdict(np.array([4, 5, 8, 12, 13, 15, 16, np.nan]) / (1000 * (1 - 0.99)))
    expected = "DEFECTIVE ACCEPTABLE GOOD GOOD ACCEPTABLE ACCEPTABLE DEFECTIVE UNKNOWN"
    assert [Verdict(verdict).name for verdict in verdicts] == expected.split()


def test_every_span_equals_a_plain_calculation():
    rng = np.random.default_rng(0)
    realised, var = rng.normal(size=600), rng.uniform(1, 2, 600)
    realised[rng.random(600) < 0.03], var[rng.random(600) < 0.03] = np.nan, np.nan
    starts = rng.integers(0, 400, 40)
    stops = starts + rng.integers(80, 201, 40)
    test = backtest_var(realised, var, 1.3 * var, 0.95, starts, stops)
    for span, days in enumerate(map(slice, starts, stops)):
        r, v = realised[days], var[days]
        known = ~np.isnan(r + v)
        pairs = np.zeros((2, 2))
        for today, tomorrow in pairwise(range(len(r))):
            if known[today] and known[tomorrow]:
                pairs[int(r[today] < -v[today]), int(r[tomorrow] < -v[tomorrow])] += 1
        missing = np.sum(~np.isnan(r) & np.isnan(v))
        r, v = r[known], v[known]
        hit, n = r < -v, len(r)
        coverage = 2 * (stats.binom.logpmf(hit.sum(), n, hit.mean()) - stats.binom.logpmf(hit.sum(), n, 0.05))
        clustering = stats.chi2_contingency(pairs, correction=False, lambda_="log-likelihood")
        expected = {
            "n_days": n,
            "n_missing": missing,
            "n_violations": hit.sum(),
            "violation_ratio": hit.mean() / 0.05,
            "var_volatility": v.std(ddof=1),
            "kupiec_lr": coverage,
            "independence_lr": clustering.statistic,
            "independence_p": clustering.pvalue,
            "cc_lr": coverage + clustering.statistic,
            "cc_p": stats.chi2.sf(coverage + clustering.statistic, 2),
            "quantile_loss": np.where(hit, 0.95 * (-v - r), 0.05 * (r + v)).mean(),
            "es_z2": 1 + (r / (1.3 * v))[hit].sum() / (0.05 * n),
            "zone": basel_zone(hit.sum() + missing, n + missing, 0.95).item(),
        }
        assert {name: getattr(test, name)[span] for name in expected} == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize("var_moves", [True, False])
def test_dynamic_quantile_equals_its_regression(var_moves):
    rng = np.random.default_rng(0)
    realised, var = rng.normal(size=900), np.where(var_moves, rng.uniform(1, 2, 900), 1.6)
    realised[600:], var[rng.random(900) < 0.03] = 0, np.nan
    starts, stops = [0, 130, 500, 700, 0], [600, 380, 560, 900, 39]
    test = backtest_var(realised, var, 1.3 * var, 0.95, starts, stops)
    hit = realised < -var
    lags = [np.r_[np.zeros(lag), hit[:-lag]] for lag in range(1, 5)]
    regressors = np.column_stack([np.ones(900), *lags, var])
    for span, days in enumerate(map(np.arange, starts[:-1], stops[:-1])):
        tested = days[~np.isnan(var[days])]
        slopes, _, rank, _ = np.linalg.lstsq(regressors[tested], hit[tested] - 0.05)
        expected = np.sum((regressors[tested] @ slopes) ** 2) / (0.05 * 0.95)
        assert test.dq_statistic[span] == pytest.approx(expected)
        assert test.dq_p[span] == pytest.approx(stats.chi2.sf(expected, rank))
    assert np.isnan(test.dq_p[-1])  # under two violations are expected


def test_dynamic_quantile_sees_clusters_that_skip_a_day():
    realised = np.zeros(1000)
    realised[np.r_[50:1000:200, 52:1000:200]] = -0.05
    test = backtest_var(realised, np.full(1000, 0.02), np.full(1000, 0.03), 0.99, [0], [1000])
    assert test.cc_p[0] > 0.5
    assert test.dq_p[0] < 1e-6


@pytest.mark.parametrize(("n", "level"), [(21, 0.99), (250, 0.99), (250, 0.95), (400, 0.95), (4000, 0.99)])
def test_z2_p_value_equals_a_simulation_of_its_tail(n, level):
    rng, v = np.random.default_rng(0), 0.75
    violations = rng.binomial(n, 1 - level, 200_000)
    z2 = 1 - (v * violations + (1 - v) * rng.gamma(violations)) / (n * (1 - level))
    points = np.quantile(z2, [0.001, 0.01, 0.05, 0.15, 0.6, 1])
    expected = (z2[:, None] <= points).mean(axis=0)
    assert z2_p_value(points, n, level, v) == pytest.approx(expected, abs=0.004)  # three standard errors


@pytest.mark.parametrize("level", [0.95, 0.99])
def test_z2_rejects_one_true_model_in_twenty(level):
    realised, var = np.random.default_rng(2).normal(size=1_000_000), stats.norm.ppf(level)
    ones, starts = np.ones_like(realised), np.arange(0, len(realised), 250)
    es = stats.norm.pdf(var) / (1 - level)
    test = backtest_var(realised, var * ones, es * ones, level, starts, starts + 250)
    assert np.mean(test.es_z2_p < 0.05) == pytest.approx(0.05, abs=0.01)  # three standard errors


def test_z2_p_value_at_its_edges():
    no_violation, hopeless, no_days, all_ties = z2_p_value([1, -1e9, 0, -0.9], [250, 250, 0, 250], 0.99, 1)
    assert (no_violation, hopeless) == pytest.approx((1, 0))
    assert np.isnan(no_days)
    assert all_ties == pytest.approx(stats.binom.sf(4, 250, 0.01))  # with ES = VaR, Z2 only counts


def test_the_true_model_scores_best():
    realised = np.random.default_rng(1).normal(size=200_000)
    var = stats.norm.ppf(0.99)
    es, ones = stats.norm.pdf(var) / 0.01, np.ones_like(realised)
    low, true, high = (
        backtest_var(realised, k * var * ones, k * es * ones, 0.99, [0], [len(ones)]) for k in (0.8, 1, 1.2)
    )
    assert true.quantile_loss < min(low.quantile_loss, high.quantile_loss)
    assert low.es_z2 < -1 < -0.07 < true.es_z2 < 0.07 < high.es_z2  # three standard errors


def test_days_with_no_var_count_against_the_zone_alone():
    var = np.r_[np.full(240, 0.02), np.full(10, np.nan)]
    test = backtest_var(np.full(250, -0.02), var, var, 0.99, [0, 240, 0, 250, 0], [250, 250, 0, 250, 1])
    assert list(test.n_violations) == [0] * 5  # a loss equal to the VaR is no violation
    assert list(test.zone) == [Zone.RED, Zone.RED, Zone.UNKNOWN, Zone.UNKNOWN, Zone.GREEN]
    assert list(test.status) == [Status.OK, *[Status.INSUFFICIENT_HISTORY] * 3, Status.OK]
    assert np.isnan(test.kupiec_p[1:4]).all()
    assert np.isnan(test.independence_p[1:]).all()


def test_a_var_that_stands_still_has_no_volatility():
    var = np.r_[np.random.default_rng(0).uniform(0, 2, 5000), np.full(20, 0.0123)]
    assert backtest_var(np.zeros(5020), var, var, 0.99, [5000], [5020]).var_volatility[0] == 0


def test_no_days():
    assert backtest_var([], [], [], 0.99, [0], [0]).status[0] == Status.INSUFFICIENT_HISTORY


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"level": 99}, "level must be"),
        ({"es": [1.0]}, "one length"),
        ({"stops": [3]}, "stops must be"),
        ({"starts": [2], "stops": [1]}, "not before it"),
    ],
)
def test_misuse_is_refused(change, message):
    arguments = {"realised": [0, 0], "var": [1, 1], "es": [1, 1], "level": 0.99, "starts": [0], "stops": [2]}
    with pytest.raises(ValueError, match=message):
        backtest_var(**arguments | change)
