"""Newton's method for a few parameters inside a box, driven by its caller.

The caller evaluates the cost, gradient and Hessian at `search.trial` and calls `advance`, until that
reports an end. No function is passed in, so one compiled copy serves every likelihood, and a caller may
keep several searches going and evaluate them together.
"""

import math
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from riskmodels.arrays import Floats
from riskmodels.market.kernels.jit import helper

MAX_PARAMETERS = 6
MAX_EVALUATIONS = 150
# The search ends when a step would gain less than this. That step is still taken, and as convergence is
# quadratic it leaves the parameters good to about a millionth of their standard errors.
TOLERANCE = 1e-6
RUNNING, CONVERGED, FAILED = 0, 1, 2

_VECTOR = (np.float64, (MAX_PARAMETERS,))
_MATRIX = (np.float64, (MAX_PARAMETERS, MAX_PARAMETERS))
SEARCH = np.dtype(
    [
        # The problem, set once. `reach` is the longest step allowed in each parameter.
        ("dimension", np.int64),
        ("lower", *_VECTOR),
        ("upper", *_VECTOR),
        ("reach", *_VECTOR),
        # The point to evaluate, and what the caller found there (the Hessian's lower triangle).
        ("trial", *_VECTOR),
        ("trial_cost", np.float64),
        ("gradient", *_VECTOR),
        ("hessian", *_MATRIX),
        # The lowest point of this search, and the cost's slope from it to the trial.
        ("point", *_VECTOR),
        ("cost", np.float64),
        ("slope", np.float64),
        ("radius", np.float64),
        ("evaluations", np.int64),
        # Whether the trial is the true minimum of a convex quadratic model.
        ("is_newton", np.bool_),
        # The lowest minimum among the searches since `forget`.
        ("best", *_VECTOR),
        ("best_cost", np.float64),
        # Work space.
        ("free", np.int64, (MAX_PARAMETERS,)),
        ("step", *_VECTOR),
        ("residual", *_VECTOR),
        ("inverse_pivot", *_VECTOR),
        ("factor", *_MATRIX),
    ],
    align=True,
)
Search: TypeAlias = Any
"""One record of dtype `SEARCH`."""
Searches: TypeAlias = NDArray[Any]


def new_searches(count: int, parameters: list[tuple[float, float, float]]) -> Searches:
    """Records for `count` searches over parameters given as (lower, upper, reach)."""
    searches = np.zeros(count, SEARCH)
    searches["dimension"] = len(parameters)
    for name, values in zip(("lower", "upper", "reach"), zip(*parameters, strict=True), strict=True):
        searches[name][:, : len(parameters)] = values
    return searches


@helper
def forget(search: Search) -> None:
    """Prepare for a new sample."""
    search.best_cost = math.inf
    for i in range(MAX_PARAMETERS):
        search.best[i] = math.nan


@helper
def begin(search: Search, start: Floats) -> None:
    """Set the first trial to `start`, moved into the box."""
    for i in range(search.dimension):
        search.trial[i] = min(max(start[i], search.lower[i]), search.upper[i])
    search.cost = math.inf
    search.slope = 0.0
    search.radius = 1.0
    search.evaluations = 0


@helper
def advance(search: Search) -> int:
    """Take in the evaluation of the trial, and set the next trial or report the end."""
    search.evaluations += 1
    if search.trial_cost < search.cost + 1e-4 * search.slope:
        search.cost = search.trial_cost
        for i in range(search.dimension):
            search.point[i] = search.trial[i]
        search.radius = min(2.0 * search.radius, 1.0)
        meets_bound = _propose(search)
        if math.isnan(search.slope):
            return FAILED
        if -search.slope < 2.0 * TOLERANCE and not meets_bound:
            if search.is_newton:
                search.cost += 0.5 * search.slope
                for i in range(search.dimension):
                    search.point[i] = search.trial[i]
            return _conclude(search)
    elif search.evaluations == 1:
        return FAILED
    elif -search.slope < 1e-4 * TOLERANCE:  # what is left to gain is lost in rounding
        return _conclude(search)
    else:
        _backtrack(search)
    return RUNNING if search.evaluations < MAX_EVALUATIONS else FAILED


@helper
def nears_best(search: Search) -> bool:
    """Whether this search is about to end at the best minimum known, and can be dropped."""
    if not search.is_newton or search.cost < search.best_cost:
        return False
    distance = 0.0
    for i in range(search.dimension):
        gap = search.trial[i] - search.best[i]
        distance += search.hessian[i, i] * gap * gap
        for j in range(i):
            distance += 2.0 * search.hessian[i, j] * gap * (search.trial[j] - search.best[j])
    return bool(abs(distance) < 0.1 and abs(search.cost + 0.5 * search.slope - search.best_cost) < 0.1)


@helper
def report(search: Search, found: Floats) -> None:
    """Write the best parameters, then their cost: NaN and infinity if no search converged."""
    for i in range(search.dimension):
        found[i] = search.best[i]
    found[search.dimension] = search.best_cost


@helper
def _conclude(search: Search) -> int:
    if search.cost < search.best_cost:
        search.best_cost = search.cost
        for i in range(search.dimension):
            search.best[i] = search.point[i]
    return CONVERGED


@helper
def _backtrack(search: Search) -> None:
    """Shorten the step to the minimum of the parabola through what is known."""
    curvature = search.trial_cost - search.cost - search.slope
    share = min(max(-0.5 * search.slope / curvature, 0.2), 0.5) if curvature < math.inf else 0.5
    length = 0.0
    for i in range(search.dimension):
        step = share * (search.trial[i] - search.point[i])
        search.trial[i] = search.point[i] + step
        length = max(length, abs(step) / search.reach[i])
    search.slope *= share
    search.radius = length
    search.is_newton = False


@helper
def _propose(search: Search) -> bool:
    """Set the trial by following the quadratic model, holding each parameter at the bound it meets.

    Returns whether a parameter arrives at a bound that it was not on.
    """
    count = 0
    for i in range(search.dimension):
        x, slope = search.point[i], search.gradient[i]
        if not ((x <= search.lower[i] and slope >= 0.0) or (x >= search.upper[i] and slope <= 0.0)):
            search.free[count] = i
            search.residual[count] = slope
            count += 1

    search.is_newton = True
    meets_bound = False
    while count > 0:
        search.is_newton = _solve(search, count)
        share, blocker, bound = 1.0, -1, 0.0
        for a in range(count):
            i, step = search.free[a], search.step[a]
            if step == 0.0:
                continue
            edge = search.upper[i] if step > 0.0 else search.lower[i]
            limit = search.point[i] + math.copysign(search.radius * search.reach[i], step)
            is_edge = edge <= limit if step > 0.0 else edge >= limit
            room = ((edge if is_edge else limit) - search.trial[i]) / step
            if room < share:
                share, blocker, bound = max(room, 0.0), a if is_edge else -1, edge
        for a in range(count):
            i = search.free[a]
            moved = search.trial[i] + share * search.step[a]
            search.trial[i] = min(max(moved, search.lower[i]), search.upper[i])
            search.residual[a] *= 1.0 - share
        if blocker < 0:
            search.is_newton = search.is_newton and share == 1.0
            break
        i = search.free[blocker]
        meets_bound = meets_bound or search.point[i] != bound
        search.trial[i] = bound
        count -= 1
        for a in range(blocker, count):
            search.free[a] = search.free[a + 1]
            search.residual[a] = search.residual[a + 1]

    search.slope = 0.0
    for i in range(search.dimension):
        search.slope += search.gradient[i] * (search.trial[i] - search.point[i])
    return meets_bound


@helper
def _solve(search: Search, count: int) -> bool:
    """Solve H step = -residual among the free parameters by L D L'. Returns whether H was convex.

    A negative pivot is replaced by its size, which turns a step towards a saddle into one away from it.
    """
    factor, inverse, step = search.factor, search.inverse_pivot, search.step
    convex = True
    for a in range(count):
        i = search.free[a]
        pivot, forward = search.hessian[i, i], -search.residual[a]
        for b in range(a):
            entry = search.hessian[i, search.free[b]]
            for c in range(b):
                entry -= factor[c, a] * factor[b, c]
            factor[b, a] = entry  # the upper triangle holds D L'
            factor[a, b] = entry * inverse[b]
            pivot -= entry * factor[a, b]
            forward -= factor[a, b] * step[b]
        floor = 1e-10 * abs(search.hessian[i, i]) + 1e-30
        convex = convex and pivot > floor
        inverse[a] = 1.0 / max(abs(pivot), floor)
        step[a] = forward
    for a in range(count - 1, -1, -1):
        value = step[a] * inverse[a]
        for b in range(a + 1, count):
            value -= factor[b, a] * step[b]
        step[a] = value
    return convex
