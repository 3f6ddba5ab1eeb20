import numpy as np
import pytest
from scipy import integrate, stats

from riskmodels.sector import gaussian_default_correlation, poisson_gamma_default_correlation


@pytest.mark.parametrize(
    ("pd", "other_pd", "correlation"),
    [(0.01, 0.01, 0.2), (0.3, 0.002, 0.95), (1e-9, 1e-9, 0.6), (0.9, 0.5, 0.5)],
)
def test_gaussian_agrees_with_integrating_over_the_factor(pd, other_pd, correlation):
    def both_default(factor):
        given = (stats.norm.ppf([pd, other_pd]) - correlation**0.5 * factor) / (1 - correlation) ** 0.5
        return stats.norm.cdf(given).prod() * stats.norm.pdf(factor)

    joint, _ = integrate.quad(both_default, -12, 12, epsabs=0, points=[-6, -3, 0])
    expected = (joint - pd * other_pd) / np.sqrt(pd * (1 - pd) * other_pd * (1 - other_pd))
    assert gaussian_default_correlation(pd, other_pd, correlation) == pytest.approx(expected, rel=1e-7)


def test_gaussian_at_its_limits():
    # Sheppard's formula for two even chances: 2 arcsin(rho) / pi.
    assert gaussian_default_correlation(0.5, 0.5, 0.5) == pytest.approx(1 / 3)
    assert gaussian_default_correlation(0.1, 0.2, 0) == 0
    assert np.isnan(gaussian_default_correlation([0, 1, np.nan], 0.1, 0.5)).all()


def test_poisson_gamma_agrees_with_simulated_counts():
    rng = np.random.default_rng(0)
    factor = rng.gamma(1 / 2, 2, 400_000)
    simulated = np.corrcoef(rng.poisson(0.1 * factor), rng.poisson(0.3 * factor))[0, 1]
    # The simulation's standard error is about 0.003.
    assert poisson_gamma_default_correlation(0.1, 0.3, 2) == pytest.approx(simulated, abs=0.01)
