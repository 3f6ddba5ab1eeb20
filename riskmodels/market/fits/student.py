"""Student's t with free location, scale and degrees of freedom."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from riskmodels.arrays import Floats
from riskmodels.market.fits.samples import (
    LOG_SCALE_RANGE,
    as_rows,
    bound_flags,
    finish,
    is_flat,
    judge,
    short_sample_flags,
)
from riskmodels.market.kernels import newton, student
from riskmodels.market.options import MIN_WINDOW, VarOptions
from riskmodels.status import Flags, Statuses

# (location, log scale, 1/dof) in units of the mean absolute deviation.
STARTS = np.array([[0.0, -0.1, 0.25]])
ENOUGH_VALUES = 100


@dataclass(frozen=True)
class StudentFit:
    """The result of `fit_student_t`. The standard deviation is `scale` times sqrt(dof / (dof - 2))."""

    location: Floats
    scale: Floats
    dof: Floats
    log_likelihood: Floats
    status: Statuses
    flags: Flags


@np.errstate(all="ignore")
def fit_student_t(samples: ArrayLike, dof_bounds: tuple[float, float] = VarOptions.dof_bounds) -> StudentFit:
    """Fit x = location + scale T, with T Student's t on `dof` degrees of freedom.

    Fewer than 30 values are INSUFFICIENT_HISTORY, and fewer than 100 are flagged SHORT_SAMPLE.

    `samples` is (n,) or (samples, n), and one with NaN is INVALID_INPUT. Degrees of freedom that end on one
    of `dof_bounds` are flagged AT_BOUND.
    """
    rows = as_rows(samples)
    centre = rows.mean(axis=1)
    centred = rows - centre[:, None]
    unit = np.abs(centred).mean(axis=1)
    box = [(-np.inf, np.inf, 1.0), (*LOG_SCALE_RANGE, 1.0), (1 / dof_bounds[1], 1 / dof_bounds[0], 0.2)]
    found = np.empty((len(rows), 4))
    student.fit(centred / unit[:, None], STARTS, newton.new_searches(1, box)[0], found)
    location, log_scale, inverse_dof, cost = found.T
    dof = 1 / inverse_dof
    status = judge(rows, is_flat(rows, unit) | (log_scale <= LOG_SCALE_RANGE[0]), cost, MIN_WINDOW)
    fit = StudentFit(
        location=centre + unit * location,
        scale=unit * np.exp(log_scale),
        dof=dof,
        log_likelihood=-cost - rows.shape[1] * np.log(unit),
        status=status,
        flags=bound_flags(dof[:, None], *dof_bounds) | short_sample_flags(rows.shape[1], ENOUGH_VALUES),
    )
    return finish(fit, status, samples)
