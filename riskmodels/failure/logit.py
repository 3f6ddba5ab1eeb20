"""Logistic regression with a quadratic penalty and lower bounds, which keep each curve monotone."""

import numpy as np
import scipy

from riskmodels.arrays import Booleans, Floats

MOST_STEPS = 100


def fit_logit(
    design: Floats, fails: Booleans, weights: Floats, penalty: Floats, lowest: Floats, prior: Floats
) -> Floats:
    """Minimise the weighted deviance / 2 + (b - prior)' penalty (b - prior) / 2, with b at least `lowest`.

    Each Newton step is a bounded least-squares problem. SciPy's general solvers need hundreds of passes over
    the rows to reach the same digits, and this needs about ten.
    """

    def loss(b: Floats) -> float:
        log_odds = design @ b
        misfit = weights @ (np.logaddexp(0, log_odds) - fails * log_odds)
        return float(misfit + (b - prior) @ penalty @ (b - prior) / 2)

    b, current = prior, loss(prior)
    for _ in range(MOST_STEPS):
        p = scipy.special.expit(design @ b)
        gradient = design.T @ (weights * (p - fails)) + penalty @ (b - prior)
        scaled = design * np.sqrt(weights * p * (1 - p))[:, None]
        root = np.linalg.cholesky(scaled.T @ scaled + penalty + 1e-9 * np.eye(len(b)))
        target = root.T @ b - np.linalg.solve(root, gradient)
        step = scipy.optimize.lsq_linear(root.T, target, (lowest, np.inf), method="bvls").x - b
        while (after := loss(b + step)) > current + 1e-9:
            step /= 2
        b, current = np.maximum(b + step, lowest), after
        if np.abs(step).max() < 1e-6:
            return b
    raise ArithmeticError(f"the logistic regression did not converge in {MOST_STEPS} steps")


def shift_to_match(log_odds: Floats, fails: Booleans) -> float:
    """What to add to the log-odds so that as many failures are expected as were observed."""
    observed = fails.sum()
    return float(
        scipy.optimize.brentq(lambda shift: scipy.special.expit(log_odds + shift).sum() - observed, -50, 50)
    )
