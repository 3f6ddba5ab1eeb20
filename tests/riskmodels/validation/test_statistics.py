import numpy as np
import pytest
from scipy import stats

from riskmodels.status import Flag, Status
from riskmodels.validation import (
    Clusters,
    expected_over_observed,
    failure_auc,
    median_miss_factor,
    rank_correlation,
    ranks_within,
    share_caught,
)


def panel(n_banks, n_years):
    bank, quarter = (grid.ravel() for grid in np.indices((n_banks, 4 * n_years)))
    return Clusters(bank, quarter // 4)


def dependent_normals(rng, clusters, year_share=0.25):
    """Standard normals of which half the variance belongs to the bank, and some to the year."""
    of_bank, of_year = (
        rng.standard_normal(codes.max() + 1)[codes] for codes in (clusters.bank, clusters.year)
    )
    return (
        0.5**0.5 * of_bank
        + year_share**0.5 * of_year
        + (0.5 - year_share) ** 0.5 * rng.standard_normal(len(of_bank))
    )


def test_values_match_scipy_with_ties_and_gaps():
    rng, clusters = np.random.default_rng(11), panel(12, 6)
    x = dependent_normals(rng, clusters).round(1)
    y, fails = (x + rng.standard_normal(len(x))).round(0), rng.random(len(x)) < 0.1 + 0.1 * (x > 0)
    x[::7] = np.nan
    kept = np.isfinite(x)
    assert rank_correlation(x, y, clusters).value == pytest.approx(
        stats.spearmanr(x[kept], y[kept]).statistic
    )
    failing, sound = x[kept & fails], x[kept & ~fails]
    auc = failure_auc(x, fails, clusters)
    assert auc.value == pytest.approx(
        stats.mannwhitneyu(failing, sound).statistic / len(failing) / len(sound)
    )
    assert (auc.n_observations, auc.n_before_failure, auc.n_banks) == (kept.sum(), len(failing), 12)
    first = kept & (clusters.year == 2)
    np.testing.assert_allclose(
        ranks_within(x, clusters.year)[first], (stats.rankdata(x[first]) - 0.5) / first.sum()
    )


def test_the_standard_error_matches_leaving_out_one_bank_at_a_time():
    rng, clusters = np.random.default_rng(12), panel(150, 2)
    x = dependent_normals(rng, clusters, 0)
    y = (x + dependent_normals(rng, clusters, 0)).round(0)
    without = [
        stats.spearmanr(x[clusters.bank != bank], y[clusters.bank != bank]).statistic for bank in range(150)
    ]
    estimate = rank_correlation(x, y, clusters)
    assert (estimate.upper - estimate.lower) / 2 == pytest.approx(
        stats.t.ppf(0.975, 149) * np.std(without) * 149**0.5, rel=0.03
    )


def test_intervals_cover_the_truth_in_a_dependent_panel():
    rng, clusters, covered = np.random.default_rng(13), panel(20, 15), []
    for _ in range(400):
        x, other = dependent_normals(rng, clusters), dependent_normals(rng, clusters)
        fails = (clusters.bank < 5) & (clusters.year == rng.integers(15, size=20)[clusters.bank])
        estimates = {
            6 / np.pi * np.arcsin(0.3): rank_correlation(x, 0.6 * x + 0.8 * other, clusters),
            stats.norm.cdf(1 / np.sqrt(2)): failure_auc(x + fails, fails, clusters),
            np.exp(0.3 * stats.norm.ppf(0.75)): median_miss_factor(
                np.exp(0.3 * x), np.ones(len(x)), clusters
            ),
        }
        covered.append([estimate.lower < truth < estimate.upper for truth, estimate in estimates.items()])
    # 400 samples measure a coverage of 95% to within about 3 points.
    assert ((np.mean(covered, axis=0) > 0.91) & (np.mean(covered, axis=0) < 0.995)).all()


def test_repeating_a_banks_periods_does_not_narrow_the_interval():
    x, y = np.random.default_rng(14).standard_normal((2, 30))
    once, often = (
        rank_correlation(x.repeat(n), y.repeat(n), Clusters(np.arange(30).repeat(n), np.zeros(30 * n, int)))
        for n in (1, 40)
    )
    assert (often.lower, often.upper) == pytest.approx((once.lower, once.upper))


def test_too_little_gives_a_reason_and_no_figure():
    clusters = panel(4, 1)
    x, nobody = np.arange(16.0), np.zeros(16, bool)
    assert failure_auc(x, nobody, clusters).status == Status.NO_FAILURES
    assert rank_correlation(x, x * np.nan, clusters).status == Status.TOO_FEW_OBSERVATIONS
    assert rank_correlation(x, x * 0, clusters).status == Status.DEGENERATE
    one_failure = failure_auc(x, clusters.bank == 2, clusters)
    assert one_failure.flags == Flag.FEW_FAILURES | Flag.NO_INTERVAL
    assert np.isnan(one_failure.lower)
    assert rank_correlation(x, x, clusters).flags == Flag.NO_INTERVAL


def test_the_share_caught_counts_ties_in_part_and_expected_failures_are_summed():
    clusters = Clusters(np.arange(100), np.zeros(100, int))
    fails = np.isin(np.arange(100), [0, 97, 98, 99])
    # By hand: the riskiest two hold two of the four, and a constant score catches its 2% by chance.
    assert share_caught(np.arange(100.0), fails, clusters).value == 0.5
    assert share_caught(np.ones(100), fails, clusters).value == pytest.approx(0.02)
    ratio = expected_over_observed(np.full(100, 0.08), fails, clusters)
    assert ratio.value == pytest.approx(2)
    assert ratio.lower < 2 < ratio.upper
    assert expected_over_observed(np.full(100, 0.08), fails & False, clusters).status == Status.NO_FAILURES
