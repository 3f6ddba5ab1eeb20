"""Student's t by maximum likelihood, over (location, log scale, 1 / degrees of freedom)."""

import math

from riskmodels.arrays import Floats
from riskmodels.market.kernels import newton
from riskmodels.market.kernels.jit import helper, kernel

# Logarithms are summed as the logarithm of a product; this many factors cannot overflow it.
PRODUCT_LENGTH = 25


@helper
def log_normaliser(dof: float) -> tuple[float, float, float]:
    """ln G(v/2) - ln G((v+1)/2) + ln(pi)/2 and its first two derivatives in v."""
    value = math.lgamma(0.5 * dof) - math.lgamma(0.5 * dof + 0.5) + 0.5 * math.log(math.pi)
    first = second = 0.0
    while dof < 20.0:  # the recurrence of the digamma function, up to where the series is good to 1e-13
        a, b = 1.0 / dof, 1.0 / (dof + 1.0)
        first -= a - b
        second += a * a - b * b
        dof += 2.0
    u = 1.0 / dof
    w = u * u
    first -= 0.5 * u + w * (0.25 + w * (-0.125 + w * (0.25 + w * (-17.0 / 16.0 + w * 7.75))))
    second += 0.5 * w + u * w * (0.5 + w * (-0.5 + w * (1.5 + w * (-8.5 + w * 77.5))))
    return value, first, second


@helper
def invert_dof(search: newton.Search, i: int) -> None:
    """Turn derivatives in the last parameter v into derivatives in 1/v, where the cost is near quadratic."""
    dof = 1.0 / search.trial[i]
    chain = -dof * dof
    search.hessian[i, i] = chain * (chain * search.hessian[i, i] - 2.0 * dof * search.gradient[i])
    search.gradient[i] *= chain
    for j in range(i):
        search.hessian[i, j] *= chain


@kernel
def evaluate(sample: Floats, search: newton.Search) -> None:
    """Minus the log-likelihood, with derivatives, at the trial.

    With z = (x - m)/s, each value costs ln s + (v+1)/2 ln(v + z^2) - v/2 ln v + `log_normaliser`.
    """
    location, precision, dof = search.trial[0], math.exp(-search.trial[1]), 1.0 / search.trial[2]
    n = len(sample)
    # With w = 1 / (v + z^2), z^2 w = 1 - v w, so four sums give every derivative.
    logs = w1 = w2 = zw1 = zw2 = 0.0
    for start in range(0, n, PRODUCT_LENGTH):
        product = 1.0
        for x in sample[start : start + PRODUCT_LENGTH]:
            z = (x - location) * precision
            spread = dof + z * z
            product *= spread
            w = 1.0 / spread
            w1 += w
            w2 += w * w
            zw1 += z * w
            zw2 += z * w * w
        logs += math.log(product)
    zzw1, zzw2, power = n - dof * w1, w1 - dof * w2, dof + 1.0
    constant, first, second = log_normaliser(dof)
    log_dof = math.log(dof)

    search.trial_cost = n * (search.trial[1] + constant - 0.5 * dof * log_dof) + 0.5 * power * logs
    search.gradient[0] = -power * precision * zw1
    search.gradient[1] = n - power * zzw1
    search.gradient[2] = n * (first - 0.5 * log_dof - 0.5) + 0.5 * (logs + power * w1)
    search.hessian[0, 0] = power * precision * precision * (w1 - 2.0 * zzw2)
    search.hessian[1, 0] = 2.0 * power * dof * precision * zw2
    search.hessian[1, 1] = 2.0 * power * dof * zzw2
    search.hessian[2, 0] = precision * (power * zw2 - zw1)
    search.hessian[2, 1] = power * zzw2 - zzw1
    search.hessian[2, 2] = n * (second - 0.5 / dof) + w1 - 0.5 * power * w2
    invert_dof(search, 2)


@kernel
def fit(samples: Floats, starts: Floats, search: newton.Search, found: Floats) -> None:
    """Write the best parameters and their cost for each row of `samples` into `found`."""
    for row in range(len(samples)):
        newton.forget(search)
        for start in range(len(starts)):
            newton.begin(search, starts[start])
            while True:
                evaluate(samples[row], search)
                if newton.advance(search) != newton.RUNNING or newton.nears_best(search):
                    break
        newton.report(search, found[row])
