"""Student's t fitted to the window."""

import numpy as np
from scipy import special

from riskmodels.arrays import Floats
from riskmodels.market.fits.student import fit_student_t
from riskmodels.market.models.normal import rescale
from riskmodels.market.windows import Estimate, Windows


def student_tail(dof: Floats, levels: Floats) -> tuple[Floats, Floats]:
    """VaR t = F^-1(q) and ES f(t) (v + t^2) / ((v - 1)(1 - q)) of a t loss: (samples, levels)."""
    v = dof[:, None]
    var = special.stdtrit(v, levels)
    density = (1 + var**2 / v) ** (-(v + 1) / 2) / (np.sqrt(v) * special.beta(v / 2, 0.5))
    return var, density * (v + var**2) / ((v - 1) * (1 - levels))


def student_t(windows: Windows) -> Estimate:
    """VaR = scale t - location, all by maximum likelihood."""
    fit = fit_student_t(windows.returns, windows.options.dof_bounds)
    var, es = rescale(fit.location, fit.scale, *student_tail(fit.dof, windows.levels))
    return Estimate(var, es, fit.status, fit.flags)
