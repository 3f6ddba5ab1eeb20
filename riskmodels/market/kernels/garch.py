"""AR(1)-GARCH(1,1) by maximum likelihood, four windows at a time.

    e[t] = y[t] - mu - phi y[t-1],    h[t] = omega + alpha e[t-1]^2 + beta h[t-1]

The search is over (mu, phi, omega, alpha, b, 1/v) with beta = (1 - alpha) b, which turns the constraint
alpha + beta <= 1 into a box. A search of five parameters has normal errors, and one of six Student's.
The gradient and Hessian are exact, from three sweeps that are each small enough to work in registers.
"""

import math

import numpy as np

from riskmodels.arrays import Floats, Integers
from riskmodels.market.kernels import lanes, newton
from riskmodels.market.kernels.jit import helper, kernel
from riskmodels.market.kernels.lanes import WIDTH, Lanes
from riskmodels.market.kernels.student import PRODUCT_LENGTH, invert_dof, log_normaliser

MU, PHI, OMEGA, ALPHA, BETA, DOF = range(6)
SIZE = 6
IDLE = -1
CELLS = SIZE * SIZE
# Rows of `table`, after the parameters themselves: what enters the three sweeps and what leaves them.
BACKCAST, MEAN_WEIGHT, COST, GRADIENT = range(SIZE, SIZE + 4)
HESSIAN = GRADIENT + SIZE
TABLE_ROWS = HESSIAN + CELLS
# Series in `days`.
RETURN, ERROR, VARIANCE, F_H, F_HH, F_MH, F_VH = range(7)


def new_workspace(n: int) -> tuple[Floats, Floats, Integers]:
    """For windows of n values: `days`, `table`, and each lane's (row, start)."""
    return lanes.new_table(F_VH + 1, n), lanes.new_table(TABLE_ROWS), np.full((WIDTH, 2), IDLE)


@helper
def _daily_costs(days: Floats, table: Floats, student: bool) -> None:
    """Run the variance forward. Write the cost, and the derivatives that do not pass through h.

    A day costs f = (ln h + e^2/h)/2, or (v+1)/2 ln((v-2) h + e^2) - v/2 ln h, less constants. f_h, f_mh and
    so on are its partial derivatives in h, v and the day's mean m.
    """
    mu, phi, omega = lanes.load(table, MU), lanes.load(table, PHI), lanes.load(table, OMEGA)
    alpha, beta, dof = lanes.load(table, ALPHA), lanes.load(table, BETA), lanes.load(table, DOF)
    h = omega + (alpha + beta) * (lanes.load(table, BACKCAST) + lanes.load(table, MEAN_WEIGHT) * mu * mu)
    log_h = log_spread = squares = g_m = g_p = g_v = h_mm = h_pm = h_pp = h_vm = h_vp = h_vv = lanes.spread(
        0.0
    )
    for start in range(1, days.shape[1], PRODUCT_LENGTH):
        h_product = spread_product = lanes.spread(1.0)
        for t in range(start, min(start + PRODUCT_LENGTH, days.shape[1])):
            lag = lanes.load(days[RETURN], t - 1)
            e = lanes.load(days[RETURN], t) - mu - phi * lag
            square, inverse = e * e, 1.0 / h
            h_product *= h
            if student:
                spread = (dof - 2.0) * h + square
                spread_product *= spread
                w = 1.0 / spread
                pw, kw, hw = (dof + 1.0) * w, (dof - 2.0) * w, h * w
                f_h = 0.5 * (dof - 2.0) * pw - 0.5 * dof * inverse
                f_hh = 0.5 * dof * inverse * inverse - 0.5 * (dof - 2.0) * pw * kw
                minus_f_m = pw * e
                f_mh = minus_f_m * kw
                f_mm = pw - 2.0 * minus_f_m * e * w
                f_vm = e * w * (pw * h - 1.0)
                lanes.store(days[F_VH], t, (dof - 0.5) * w - 0.5 * (pw * h * kw + inverse))
                g_v += hw
                h_vv += hw * hw
                h_vm += f_vm
                h_vp += f_vm * lag
            else:
                ratio = square * inverse
                squares += ratio
                f_h = (0.5 - 0.5 * ratio) * inverse
                f_hh = (ratio - 0.5) * inverse * inverse
                minus_f_m = e * inverse
                f_mh = minus_f_m * inverse
                f_mm = inverse
            g_m -= minus_f_m
            g_p -= minus_f_m * lag
            h_mm += f_mm
            h_pm += f_mm * lag
            h_pp += f_mm * lag * lag
            lanes.store(days[ERROR], t, e)
            lanes.store(days[VARIANCE], t, h)
            lanes.store(days[F_H], t, f_h)
            lanes.store(days[F_HH], t, f_hh)
            lanes.store(days[F_MH], t, f_mh)
            h = beta * h + (omega + alpha * square)
        log_h += lanes.log(h_product)
        if student:
            log_spread += lanes.log(spread_product)

    for row in range(COST, TABLE_ROWS):
        lanes.store(table, row, lanes.spread(0.0))
    _add(table, COST, 0.5 * ((dof + 1.0) * log_spread - dof * log_h if student else log_h + squares))
    _add(table, GRADIENT + MU, g_m)
    _add(table, GRADIENT + PHI, g_p)
    _add(table, GRADIENT + DOF, 0.5 * (log_spread - log_h + (dof + 1.0) * g_v))
    _add(table, _cell(MU, MU), h_mm)
    _add(table, _cell(PHI, MU), h_pm)
    _add(table, _cell(PHI, PHI), h_pp)
    _add(table, _cell(DOF, MU), h_vm)
    _add(table, _cell(DOF, PHI), h_vp)
    _add(table, _cell(DOF, DOF), g_v - 0.5 * (dof + 1.0) * h_vv)


@helper
def _carried_costs(days: Floats, table: Floats) -> None:
    """Run backward for c[t], the derivative of all later days' costs in h[t+1], which overwrites f_h.

    The sum of c[t] times a derivative of h[t+1] = omega + alpha e^2 + beta h, with h held, completes the
    gradient and gives part of the Hessian. It spares carrying ten second derivatives of h forward.
    """
    mu, alpha, beta = lanes.load(table, MU), lanes.load(table, ALPHA), lanes.load(table, BETA)
    c = c_1 = c_l = c_ll = c_e = c_el = c_ee = c_h = lanes.spread(0.0)
    for t in range(days.shape[1] - 1, 0, -1):
        lag, e = lanes.load(days[RETURN], t - 1), lanes.load(days[ERROR], t)
        c_1 += c
        c_l += c * lag
        c_ll += c * lag * lag
        c_e += c * e
        c_el += c * e * lag
        c_ee += c * e * e
        c_h += c * lanes.load(days[VARIANCE], t)
        f_h = lanes.load(days[F_H], t)
        lanes.store(days[F_H], t, c)
        c = beta * c + f_h

    # What is left in c falls on the first day's h = omega + (alpha + beta) (backcast + weight mu^2).
    weight = lanes.load(table, MEAN_WEIGHT)
    c_start, c_mean = c * (lanes.load(table, BACKCAST) + weight * mu * mu), 2.0 * c * weight
    _add(table, GRADIENT + MU, (alpha + beta) * c_mean * mu - 2.0 * alpha * c_e)
    _add(table, GRADIENT + PHI, -2.0 * alpha * c_el)
    _add(table, GRADIENT + OMEGA, c_1 + c)
    _add(table, GRADIENT + ALPHA, c_ee + c_start)
    _add(table, GRADIENT + BETA, c_h + c_start)
    _add(table, _cell(MU, MU), 2.0 * alpha * c_1 + (alpha + beta) * c_mean)
    _add(table, _cell(PHI, MU), 2.0 * alpha * c_l)
    _add(table, _cell(PHI, PHI), 2.0 * alpha * c_ll)
    _add(table, _cell(ALPHA, MU), c_mean * mu - 2.0 * c_e)
    _add(table, _cell(ALPHA, PHI), -2.0 * c_el)
    _add(table, _cell(BETA, MU), c_mean * mu)


@helper
def _curvature(days: Floats, table: Floats, student: bool) -> None:
    """Run dh, the derivatives of h in the parameters, forward for the rest of the Hessian."""
    mu, alpha, beta = lanes.load(table, MU), lanes.load(table, ALPHA), lanes.load(table, BETA)
    weight = lanes.load(table, MEAN_WEIGHT)
    dh, hessian = lanes.zeros(SIZE), lanes.zeros(CELLS)
    dh[MU], dh[OMEGA] = 2.0 * (alpha + beta) * weight * mu, lanes.spread(1.0)
    dh[ALPHA] = dh[BETA] = lanes.load(table, BACKCAST) + weight * mu * mu
    for t in range(1, days.shape[1]):
        lag, e = lanes.load(days[RETURN], t - 1), lanes.load(days[ERROR], t)
        c, f_hh, f_mh = lanes.load(days[F_H], t), lanes.load(days[F_HH], t), lanes.load(days[F_MH], t)
        by_mu, by_phi = f_hh * dh[MU] + f_mh, f_hh * dh[PHI] + f_mh * lag
        by_omega, by_alpha, by_beta = f_hh * dh[OMEGA], f_hh * dh[ALPHA], f_hh * dh[BETA] + c
        hessian[MU * SIZE + MU] += (by_mu + f_mh) * dh[MU]
        hessian[PHI * SIZE + MU] += by_phi * dh[MU] + f_mh * dh[PHI]
        hessian[PHI * SIZE + PHI] += (by_phi + f_mh * lag) * dh[PHI]
        for i in range(OMEGA, DOF):
            hessian[i * SIZE + MU] += by_mu * dh[i]
            hessian[i * SIZE + PHI] += by_phi * dh[i]
        hessian[OMEGA * SIZE + OMEGA] += by_omega * dh[OMEGA]
        hessian[ALPHA * SIZE + OMEGA] += by_omega * dh[ALPHA]
        hessian[ALPHA * SIZE + ALPHA] += by_alpha * dh[ALPHA]
        hessian[BETA * SIZE + MU] += c * dh[MU]
        hessian[BETA * SIZE + PHI] += c * dh[PHI]
        hessian[BETA * SIZE + OMEGA] += by_beta * dh[OMEGA]
        hessian[BETA * SIZE + ALPHA] += by_beta * dh[ALPHA]
        hessian[BETA * SIZE + BETA] += (by_beta + c) * dh[BETA]
        if student:
            f_vh = lanes.load(days[F_VH], t)
            for j in range(DOF):
                hessian[DOF * SIZE + j] += f_vh * dh[j]

        push = -2.0 * alpha * e
        dh[MU] = beta * dh[MU] + push
        dh[PHI] = beta * dh[PHI] + push * lag
        dh[OMEGA] = beta * dh[OMEGA] + 1.0
        dh[ALPHA] = beta * dh[ALPHA] + e * e
        dh[BETA] = beta * dh[BETA] + lanes.load(days[VARIANCE], t)
    for i in range(CELLS):
        _add(table, HESSIAN + i, hessian[i])


@helper
def _cell(i: int, j: int) -> int:
    return HESSIAN + i * SIZE + j


@helper
def _add(table: Floats, row: int, value: Lanes) -> None:
    lanes.store(table, row, lanes.load(table, row) + value)


@kernel
def evaluate(days: Floats, table: Floats, searches: newton.Searches) -> None:
    """Minus the log-likelihood, with derivatives, of each lane's window at its search's trial."""
    student, n = searches[0].dimension == SIZE, days.shape[1] - 1
    for lane in range(WIDTH):
        trial = searches[lane].trial
        for i in range(BETA):
            table[i, lane] = trial[i]
        table[BETA, lane] = (1.0 - trial[ALPHA]) * trial[BETA]
        table[DOF, lane] = 1.0 / trial[DOF]
    _daily_costs(days, table, student)
    _carried_costs(days, table)
    _curvature(days, table, student)
    for lane in range(WIDTH):
        search = searches[lane]
        gradient, hessian = search.gradient, search.hessian
        for i in range(search.dimension):
            gradient[i] = table[GRADIENT + i, lane]
            for j in range(i + 1):
                hessian[i, j] = table[_cell(i, j), lane]
        if student:
            dof = table[DOF, lane]
            constant, first, second = log_normaliser(dof)
            log_excess, inverse = math.log(dof - 2.0), 1.0 / (dof - 2.0)
            search.trial_cost = table[COST, lane] + n * (constant - 0.5 * dof * log_excess)
            gradient[DOF] += n * (first - 0.5 * log_excess - 0.5 * dof * inverse)
            hessian[DOF, DOF] += n * (second - inverse + 0.5 * dof * inverse * inverse)
            invert_dof(search, search.dimension - 1)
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
    days: Floats,
    table: Floats,
    jobs: Integers,
    searches: newton.Searches,
    found: Floats,
) -> None:
    """Write the best parameters and their cost for each row of `samples` into `found`.

    `starts` is (rows, starts, parameters). A lane tries one window's starts in turn, then takes the next
    window that is waiting, so no lane waits for a slow neighbour.
    """
    waiting = finished = 0
    while finished < len(samples):
        for lane in range(WIDTH):
            if jobs[lane, 0] == IDLE and waiting < len(samples):
                for t in range(days.shape[1]):
                    days[RETURN, t, lane] = samples[waiting, t]
                table[BACKCAST, lane] = backcasts[waiting]
                jobs[lane, 0], jobs[lane, 1] = waiting, 0
                newton.forget(searches[lane])
                newton.begin(searches[lane], starts[waiting, 0])
                waiting += 1
        evaluate(days, table, searches)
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


@kernel
def filter_variance(errors: Floats, parameters: Floats, backcasts: Floats, variances: Floats) -> None:
    """Write each day's h and then the next day's, given rows of errors and of (omega, alpha, beta)."""
    for row in range(len(errors)):
        omega, alpha, beta = parameters[row, 0], parameters[row, 1], parameters[row, 2]
        h = variances[row, 0] = omega + (alpha + beta) * backcasts[row]
        for t in range(errors.shape[1]):
            h = variances[row, t + 1] = beta * h + (omega + alpha * errors[row, t] * errors[row, t])
