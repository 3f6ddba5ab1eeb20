"""Each compiled likelihood against a plain version, and its derivatives against differences."""

import numpy as np
import pytest
from scipy import stats

from riskmodels.market.kernels import extremes, garch, newton, student
from riskmodels.market.kernels.lanes import WIDTH

SAMPLE = np.random.default_rng(0).standard_t(5, 120)


def searches_at(point, count=1):
    searches = newton.new_searches(count, [(-np.inf, np.inf, 1.0)] * len(point))
    searches["trial"][:, : len(point)] = point
    return searches


def assert_matches(evaluate, plain_cost, point):
    point, n = np.array(point), len(point)
    search = evaluate(point)
    steps = 1e-6 * np.eye(n)
    gradient = [(plain_cost(point + step) - plain_cost(point - step)) / 2e-6 for step in steps]
    hessian = [(evaluate(point + s)["gradient"] - evaluate(point - s)["gradient"])[:n] / 2e-6 for s in steps]
    assert search["trial_cost"] == pytest.approx(plain_cost(point), rel=1e-11)
    # A central difference at a step of 1e-6 has lost about half its digits.
    np.testing.assert_allclose(search["gradient"][:n], gradient, rtol=1e-5, atol=1e-4)
    np.testing.assert_allclose(np.tril(search["hessian"][:n, :n]), np.tril(hessian), rtol=1e-5, atol=1e-3)


@pytest.mark.parametrize("dof", [2.1, 5, 19.9, 150])
def test_student(dof):
    def evaluate(point):
        search = searches_at(point)[0]
        student.evaluate(SAMPLE, search)
        return search

    def plain(p):
        return -stats.t.logpdf(SAMPLE, 1 / p[2], p[0], np.exp(p[1])).sum()

    assert_matches(evaluate, plain, [0.2, -0.1, 1 / dof])


@pytest.mark.parametrize("is_gev", [True, False])
@pytest.mark.parametrize("xi", [-0.2, 0.0, 4e-4, 0.8])
def test_extremes(is_gev, xi):
    sample = np.abs(SAMPLE[:25])

    def evaluate(point):
        search = searches_at(point)[0]
        extremes.evaluate(sample, is_gev, search)
        return search

    def plain(p):
        family, shape = (stats.genextreme, -p[2]) if is_gev else (stats.genpareto, p[2])
        return -family.logpdf(sample, shape, p[0], np.exp(p[1])).sum()

    assert_matches(evaluate, plain, [-0.1, 0.3, xi])


def test_a_value_off_the_support_costs_infinity():
    search = searches_at([0.0, 0.0, -0.5])[0]
    extremes.evaluate(np.array([1.0, 2.5]), False, search)
    assert search["trial_cost"] == np.inf


@pytest.mark.parametrize("mean_weight", [0, 1])
@pytest.mark.parametrize("inverse_dof", [[], [0.2], [0.01]])
def test_garch(inverse_dof, mean_weight):
    def evaluate(point):
        days, table, _ = garch.new_workspace(len(SAMPLE))
        days[garch.RETURN] = np.nan  # the other lanes must not leak in
        days[garch.RETURN, :, 2] = SAMPLE
        table[garch.BACKCAST], table[garch.MEAN_WEIGHT] = 1.3, mean_weight
        searches = searches_at(point, WIDTH)
        garch.evaluate(days, table, searches)
        return searches[2]

    def plain(p):
        mu, phi, omega, alpha, b = p[:5]
        errors = SAMPLE[1:] - mu - phi * SAMPLE[:-1]
        variances = []
        square = h = 1.3 + mean_weight * mu**2
        for error in errors:
            h = omega + alpha * square + (1 - alpha) * b * h
            variances.append(h)
            square = error**2
        vol = np.sqrt(variances)
        if inverse_dof:
            return -stats.t.logpdf(errors, 1 / p[5], scale=vol * np.sqrt(1 - 2 * p[5])).sum()
        return -stats.norm.logpdf(errors, scale=vol).sum()

    assert_matches(evaluate, plain, [0.3, -0.1, 0.2, 0.15, 0.85, *inverse_dof])


@pytest.mark.parametrize(("upper", "expected"), [(2.0, (1, 1)), (0.5, (0.5, 0.25))])
def test_newton_solves_rosenbrock_inside_and_on_a_bound(upper, expected):
    search = newton.new_searches(1, [(-2, upper, 1), (-2, 2, 1)]).view(np.recarray)[0]
    newton.forget(search)
    newton.begin(search, np.array([0.0, 1.0]))  # the Hessian is indefinite here
    state = newton.RUNNING
    while state == newton.RUNNING:
        x, y = search.trial[:2]
        search.trial_cost = (1 - x) ** 2 + 100 * (y - x * x) ** 2
        search.gradient[:2] = -2 * (1 - x) - 400 * x * (y - x * x), 200 * (y - x * x)
        search.hessian[:2, :2] = [[2 - 400 * y + 1200 * x * x, 0], [-400 * x, 200]]
        state = newton.advance(search)
    assert state == newton.CONVERGED
    assert search.best[:2] == pytest.approx(expected, abs=1e-4)
