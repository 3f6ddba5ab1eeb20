"""AR(1)-GARCH(1,1) by maximum likelihood, four windows at a time.

    e[t] = y[t] - mu - phi y[t-1],    h[t] = omega + alpha e[t-1]^2 + beta h[t-1]

The search is over (mu, phi, omega, alpha, b, 1/v) with beta = (1 - alpha) b, which turns the constraint
alpha + beta <= 1 into a box. A search of five parameters has normal errors, and one of six Student's.
"""

import math

import numpy as np

from riskmodels.arrays import Floats, Integers
from riskmodels.market.kernels import lanes, newton
from riskmodels.market.kernels.jit import helper, kernel
from riskmodels.market.kernels.lanes import WIDTH
from riskmodels.market.kernels.student import PRODUCT_LENGTH, invert_dof, log_normaliser

MU, PHI, OMEGA, ALPHA, BETA, DOF = range(6)
SIZE = 6
IDLE = -1
# Rows of the table through which parameters enter `_sums` and its results leave.
BACKCAST, MEAN_WEIGHT, COST, GRADIENT = range(SIZE, SIZE + 4)
HESSIAN = GRADIENT + SIZE
TABLE_ROWS = HESSIAN + SIZE * SIZE


def new_workspace(n: int) -> tuple[Floats, Floats, Integers]:
    """For windows of n values: the windows in the lanes, the table, and each lane's (row, start)."""
    return np.zeros((n, WIDTH)), np.zeros((TABLE_ROWS, WIDTH)), np.full((WIDTH, 2), IDLE)


@helper
def _sums(series: Floats, table: Floats, student: bool) -> None:
    """One pass for the cost, gradient and exact Hessian in (mu, phi, omega, alpha, beta, v), less constants.

    A day costs f = (ln h + e^2/h)/2, or (v+1)/2 ln((v-2) h + e^2) - v/2 ln h. The names f_h, f_eh and so on
    are its partial derivatives; dh and h_xy are those of h in the parameters.
    """
    mu, phi, omega = lanes.load(table, MU), lanes.load(table, PHI), lanes.load(table, OMEGA)
    alpha, beta, dof = lanes.load(table, ALPHA), lanes.load(table, BETA), lanes.load(table, DOF)
    zero, one = lanes.spread(0.0), lanes.spread(1.0)
    dh, gradient, hessian = lanes.zeros(SIZE), lanes.zeros(SIZE), lanes.zeros(36)

    # Both e^2 and h start at the backcast, plus mu^2 if it is to follow the mean.
    weight = lanes.load(table, MEAN_WEIGHT)
    backcast = lanes.load(table, BACKCAST) + weight * mu * mu
    h = omega + (alpha + beta) * backcast
    h_mm = 2.0 * weight * (alpha + beta)
    h_am = h_bm = 2.0 * weight * mu
    h_pm = h_pp = h_ap = h_bp = h_bo = h_ba = h_bb = zero
    dh[MU], dh[OMEGA], dh[ALPHA], dh[BETA] = h_mm * mu, one, backcast, backcast

    log_h = log_spread = squares = zero
    for start in range(1, len(series), PRODUCT_LENGTH):
        h_product = spread_product = one
        for t in range(start, min(start + PRODUCT_LENGTH, len(series))):
            lag = lanes.load(series, t - 1)
            e = lanes.load(series, t) - mu - phi * lag
            square, inverse = e * e, 1.0 / h
            h_product *= h
            # Derivatives in e are taken in -e, as de/dmu = -1 and de/dphi = -lag.
            if student:
                spread = (dof - 2.0) * h + square
                spread_product *= spread
                w = 1.0 / spread
                pw, kw, hw, ew = (dof + 1.0) * w, (dof - 2.0) * w, h * w, e * w
                f_h = 0.5 * (dof - 2.0) * pw - 0.5 * dof * inverse
                f_hh = 0.5 * dof * inverse * inverse - 0.5 * (dof - 2.0) * pw * kw
                f_e = zero - pw * e
                f_eh = pw * e * kw
                f_ee = pw + 2.0 * f_e * ew
                f_vh = (dof - 0.5) * w - 0.5 * (pw * h * kw + inverse)
                f_ve = ew * (pw * h - 1.0)
                gradient[DOF] += hw
                hessian[DOF * SIZE + DOF] += hw * hw
                for j in range(DOF):
                    hessian[DOF * SIZE + j] += f_vh * dh[j]
                hessian[DOF * SIZE + MU] += f_ve
                hessian[DOF * SIZE + PHI] += f_ve * lag
            else:
                ratio = square * inverse
                squares += ratio
                f_h = (0.5 - 0.5 * ratio) * inverse
                f_hh = (ratio - 0.5) * inverse * inverse
                f_e = zero - e * inverse
                f_eh = e * inverse * inverse
                f_ee = inverse

            # The derivatives of f_h and f_e in the two parameters of the mean.
            fh_m, fh_p = f_hh * dh[MU] + f_eh, f_hh * dh[PHI] + f_eh * lag
            fe_m, fe_p = f_eh * dh[MU] + f_ee, f_eh * dh[PHI] + f_ee * lag
            for i in range(DOF):
                gradient[i] += f_h * dh[i]
                hessian[i * SIZE + MU] += fh_m * dh[i]
            for i in range(PHI, DOF):
                hessian[i * SIZE + PHI] += fh_p * dh[i]
            for i in range(OMEGA, DOF):
                hessian[i * SIZE + OMEGA] += f_hh * dh[OMEGA] * dh[i]
            hessian[ALPHA * SIZE + ALPHA] += f_hh * dh[ALPHA] * dh[ALPHA]
            hessian[BETA * SIZE + ALPHA] += f_hh * dh[ALPHA] * dh[BETA]
            hessian[BETA * SIZE + BETA] += f_hh * dh[BETA] * dh[BETA]
            gradient[MU] += f_e
            gradient[PHI] += f_e * lag
            hessian[MU * SIZE + MU] += f_h * h_mm + fe_m
            hessian[PHI * SIZE + MU] += f_h * h_pm + fe_m * lag
            hessian[PHI * SIZE + PHI] += f_h * h_pp + fe_p * lag
            hessian[ALPHA * SIZE + MU] += f_h * h_am
            hessian[ALPHA * SIZE + PHI] += f_h * h_ap
            hessian[BETA * SIZE + MU] += f_h * h_bm
            hessian[BETA * SIZE + PHI] += f_h * h_bp
            hessian[BETA * SIZE + OMEGA] += f_h * h_bo
            hessian[BETA * SIZE + ALPHA] += f_h * h_ba
            hessian[BETA * SIZE + BETA] += f_h * h_bb

            # Tomorrow's variance: second derivatives first, as each line reads those below it.
            square_m = -2.0 * e
            square_p = square_m * lag
            h_mm = beta * h_mm + 2.0 * alpha
            h_pm = beta * h_pm + 2.0 * alpha * lag
            h_pp = beta * h_pp + 2.0 * alpha * lag * lag
            h_am = beta * h_am + square_m
            h_ap = beta * h_ap + square_p
            h_bm = beta * h_bm + dh[MU]
            h_bp = beta * h_bp + dh[PHI]
            h_bo = beta * h_bo + dh[OMEGA]
            h_ba = beta * h_ba + dh[ALPHA]
            h_bb = beta * h_bb + 2.0 * dh[BETA]
            dh[MU] = beta * dh[MU] + alpha * square_m
            dh[PHI] = beta * dh[PHI] + alpha * square_p
            dh[OMEGA] = beta * dh[OMEGA] + 1.0
            dh[ALPHA] = beta * dh[ALPHA] + square
            dh[BETA] = beta * dh[BETA] + h
            h = beta * h + (omega + alpha * square)
        log_h += lanes.log(h_product)
        if student:
            log_spread += lanes.log(spread_product)

    if student:
        lanes.store(table, COST, 0.5 * ((dof + 1.0) * log_spread - dof * log_h))
        hessian[DOF * SIZE + DOF] = gradient[DOF] - 0.5 * (dof + 1.0) * hessian[DOF * SIZE + DOF]
        gradient[DOF] = 0.5 * (log_spread - log_h + (dof + 1.0) * gradient[DOF])
    else:
        lanes.store(table, COST, 0.5 * (log_h + squares))
    for i in range(SIZE):
        lanes.store(table, GRADIENT + i, gradient[i])
    for i in range(SIZE * SIZE):
        lanes.store(table, HESSIAN + i, hessian[i])


@kernel
def evaluate(series: Floats, table: Floats, searches: newton.Searches) -> None:
    """Minus the log-likelihood, with derivatives, of each lane of `series` at its search's trial."""
    student, n = searches[0].size == SIZE, len(series) - 1
    for lane in range(WIDTH):
        trial = searches[lane].trial
        for i in range(BETA):
            table[i, lane] = trial[i]
        table[BETA, lane] = (1.0 - trial[ALPHA]) * trial[BETA]
        table[DOF, lane] = 1.0 / trial[DOF]
    _sums(series, table, student)
    for lane in range(WIDTH):
        search = searches[lane]
        gradient, hessian = search.gradient, search.hessian
        for i in range(search.size):
            gradient[i] = table[GRADIENT + i, lane]
            for j in range(i + 1):
                hessian[i, j] = table[HESSIAN + i * SIZE + j, lane]
        if student:
            dof = table[DOF, lane]
            constant, first, second = log_normaliser(dof)
            log_excess, inverse = math.log(dof - 2.0), 1.0 / (dof - 2.0)
            search.trial_cost = table[COST, lane] + n * (constant - 0.5 * dof * log_excess)
            gradient[DOF] += n * (first - 0.5 * log_excess - 0.5 * dof * inverse)
            hessian[DOF, DOF] += n * (second - inverse + 0.5 * dof * inverse * inverse)
            invert_dof(search, search.size - 1)
        else:
            search.trial_cost = table[COST, lane] + 0.5 * n * math.log(2.0 * math.pi)

        # The chain rule for beta = (1 - alpha) b.
        b, room = search.trial[BETA], 1.0 - search.trial[ALPHA]
        hessian[ALPHA, ALPHA] += b * (b * hessian[BETA, BETA] - 2.0 * hessian[BETA, ALPHA])
        hessian[BETA, ALPHA] = room * (hessian[BETA, ALPHA] - b * hessian[BETA, BETA]) - gradient[BETA]
        hessian[BETA, BETA] *= room * room
        for j in range(ALPHA):
            hessian[ALPHA, j] -= b * hessian[BETA, j]
            hessian[BETA, j] *= room
        hessian[DOF, ALPHA] -= b * hessian[DOF, BETA]
        hessian[DOF, BETA] *= room
        gradient[ALPHA] -= b * gradient[BETA]
        gradient[BETA] *= room


@kernel
def fit(
    samples: Floats,
    backcasts: Floats,
    starts: Floats,
    series: Floats,
    table: Floats,
    jobs: Integers,
    searches: newton.Searches,
    found: Floats,
) -> int:
    """Write the best parameters and their cost for each row of `samples` into `found`; count the passes.

    `starts` is (rows, starts, parameters). A lane tries one window's starts in turn, then takes the next
    window that is waiting, so no lane waits for a slow neighbour.
    """
    waiting = finished = passes = 0
    while finished < len(samples):
        for lane in range(WIDTH):
            if jobs[lane, 0] == IDLE and waiting < len(samples):
                for t in range(len(series)):
                    series[t, lane] = samples[waiting, t]
                table[BACKCAST, lane] = backcasts[waiting]
                jobs[lane, 0], jobs[lane, 1] = waiting, 0
                newton.forget(searches[lane])
                newton.begin(searches[lane], starts[waiting, 0])
                waiting += 1
        evaluate(series, table, searches)
        passes += 1
        for lane in range(WIDTH):
            row, search = jobs[lane, 0], searches[lane]
            if row == IDLE or (newton.advance(search) == newton.RUNNING and not newton.nears_best(search)):
                continue
            jobs[lane, 1] += 1
            if jobs[lane, 1] < starts.shape[1]:
                newton.begin(search, starts[row, jobs[lane, 1]])
            else:
                newton.report(search, found[row])
                jobs[lane, 0] = IDLE
                finished += 1
    return passes


@kernel
def filter_variance(errors: Floats, parameters: Floats, backcasts: Floats, variances: Floats) -> None:
    """Write each day's h and then the next day's, given rows of errors and of (omega, alpha, beta)."""
    for row in range(len(errors)):
        omega, alpha, beta = parameters[row, 0], parameters[row, 1], parameters[row, 2]
        h = variances[row, 0] = omega + (alpha + beta) * backcasts[row]
        for t in range(errors.shape[1]):
            h = variances[row, t + 1] = beta * h + (omega + alpha * errors[row, t] * errors[row, t])
