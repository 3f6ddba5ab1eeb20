"""The GEV and the GPD by maximum likelihood, over (location, log scale, shape xi).

With z = (x - m)/s and L = ln(1 + xi z)/xi, a value costs ln s + (1 + xi) L under the GPD, whose location
is held at zero, and e^-L more under the GEV.
"""

import math

from riskmodels.arrays import Floats, Integers
from riskmodels.market.kernels import newton
from riskmodels.market.kernels.jit import helper, kernel


@helper
def _reduced(z: float, xi: float) -> tuple[float, float, float]:
    """L and its first two derivatives in xi."""
    u = xi * z
    if abs(u) < 1e-3:  # the closed forms cancel here
        return (
            z * (1.0 + u * (-1 / 2 + u * (1 / 3 + u * (-1 / 4 + u / 5)))),
            z * z * (-1 / 2 + u * (2 / 3 + u * (-3 / 4 + u * 4 / 5))),
            z * z * z * (2 / 3 + u * (-3 / 2 + u * 12 / 5)),
        )
    inverse, ratio = 1.0 / xi, z / (1.0 + u)
    value = math.log1p(u) * inverse
    first = (ratio - value) * inverse
    return value, first, -(ratio * ratio + 2.0 * first) * inverse


@kernel
def evaluate(sample: Floats, is_gev: bool, search: newton.Search) -> None:
    """Minus the log-likelihood, with derivatives, at the trial; infinite if a value is off the support."""
    location, precision, xi = search.trial[0], math.exp(-search.trial[1]), search.trial[2]
    cost = g_m = g_s = g_x = h_mm = h_sm = h_ss = h_xm = h_xs = h_xx = 0.0
    for x in sample:
        z = (x - location) * precision
        if xi * z <= -1.0:
            search.trial_cost = math.inf
            return
        reduced, l_x, l_xx = _reduced(z, xi)
        l_z = 1.0 / (1.0 + xi * z)
        tail = math.exp(-reduced) if is_gev else 0.0
        weight = 1.0 + xi - tail
        f_z = weight * l_z
        f_zz = (tail - weight * xi) * l_z * l_z
        f_zx = l_z * (1.0 + tail * l_x - z * f_z)
        cost += (1.0 + xi) * reduced + tail
        g_m -= f_z
        g_s -= z * f_z
        g_x += reduced + weight * l_x
        h_mm += f_zz
        h_sm += f_z + z * f_zz
        h_ss += z * (f_z + z * f_zz)
        h_xm -= f_zx
        h_xs -= z * f_zx
        h_xx += l_x * (2.0 + tail * l_x) + weight * l_xx
    search.trial_cost = cost + len(sample) * search.trial[1]
    search.gradient[0] = g_m * precision
    search.gradient[1] = g_s + len(sample)
    search.gradient[2] = g_x
    search.hessian[0, 0] = h_mm * precision * precision
    search.hessian[1, 0] = h_sm * precision
    search.hessian[1, 1] = h_ss
    search.hessian[2, 0] = h_xm * precision
    search.hessian[2, 1] = h_xs
    search.hessian[2, 2] = h_xx


@kernel
def fit(
    samples: Floats, counts: Integers, is_gev: bool, starts: Floats, search: newton.Search, found: Floats
) -> None:
    """Write the best parameters and their cost for the first `counts` values of each row into `found`."""
    for row in range(len(samples)):
        sample = samples[row, : counts[row]]
        newton.forget(search)
        for start in range(len(starts)):
            newton.begin(search, starts[start])
            for x in sample:  # widen the start until its support holds every value
                needed = -1.25 * search.trial[2] * (x - search.trial[0])
                if needed > 0.0:
                    search.trial[1] = max(search.trial[1], math.log(needed))
            while True:
                evaluate(sample, is_gev, search)
                if newton.advance(search) != newton.RUNNING or newton.nears_best(search):
                    break
        newton.report(search, found[row])
