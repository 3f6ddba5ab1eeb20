"""The GARCH family: tomorrow's mean and volatility, with normal or Student errors."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from riskmodels.arrays import Floats
from riskmodels.market.fits.garch import fit_garch
from riskmodels.market.models.normal import normal_tail, rescale
from riskmodels.market.models.student import student_tail
from riskmodels.market.options import MIN_GARCH_RETURNS
from riskmodels.market.windows import Estimate, Windows
from riskmodels.status import Flag, Flags, Status, Statuses

if TYPE_CHECKING:
    from riskmodels.market.fits.arch_engine import Process


@dataclass(frozen=True)
class Filtered:
    """Each window as tomorrow's mean and volatility and its standardised residuals."""

    mean: Floats
    vol: Floats
    dof: Floats
    residuals: Floats
    status: Statuses
    flags: Flags

    def estimate(self, var: Floats, es: Floats) -> Estimate:
        """The return's VaR and ES, given those of the standardised error."""
        return Estimate(*rescale(self.mean, self.vol, var, es), self.status, self.flags)


def garch_filter(windows: Windows, student: bool = False) -> Filtered:
    """The compiled fit, with arch as a flagged second try where no start converged."""
    bounds = windows.options.dof_bounds
    fit = fit_garch(windows.returns, "t" if student else "normal", dof_bounds=bounds)
    filtered = Filtered(fit.next_mean, fit.next_vol, fit.dof, fit.residuals, fit.status, fit.flags)
    failed = filtered.status == Status.NOT_CONVERGED
    if failed.any():
        _fill_with_arch(filtered, windows, "garch", bounds if student else None)
        filtered.flags[failed & (filtered.status == Status.OK)] |= np.uint32(Flag.FALLBACK_FIT)
    return filtered


def garch(windows: Windows) -> Estimate:
    """AR(1)-GARCH(1,1): VaR = sqrt(h) z - m, with tomorrow's variance h and mean m."""
    return windows.shared(garch_filter).estimate(*normal_tail(windows.levels))


def garch_t(windows: Windows) -> Estimate:
    """The same with Student errors of unit variance: z = t sqrt((v - 2)/v)."""
    filtered = garch_filter(windows, student=True)
    var, es = student_tail(filtered.dof, windows.levels)
    unit_variance = np.sqrt(1 - 2 / filtered.dof)[:, None]
    return filtered.estimate(unit_variance * var, unit_variance * es)


def gjr_garch(windows: Windows) -> Estimate:
    """h[t] = omega + (alpha + gamma [e < 0]) e^2 + beta h[t-1], with yesterday's normal error e."""
    return _by_arch(windows, "gjr_garch")


def egarch(windows: Windows) -> Estimate:
    """ln h[t] = omega + alpha (|z| - E|z|) + gamma z + beta ln h[t-1], with yesterday's z = e / sqrt(h)."""
    return _by_arch(windows, "egarch")


def _by_arch(windows: Windows, process: "Process") -> Estimate:
    count, n = windows.returns.shape
    mean, vol, dof = np.full((3, count), np.nan)
    status = np.full(
        count, Status.INSUFFICIENT_HISTORY if n < MIN_GARCH_RETURNS else Status.NOT_CONVERGED, np.uint8
    )
    filtered = Filtered(mean, vol, dof, np.full((count, n - 1), np.nan), status, np.zeros(count, np.uint32))
    _fill_with_arch(filtered, windows, process, None)
    return filtered.estimate(*normal_tail(windows.levels))


def _fill_with_arch(
    filtered: Filtered, windows: Windows, process: "Process", dof_bounds: tuple[float, float] | None
) -> None:
    """Fit the windows that are NOT_CONVERGED."""
    from riskmodels.market.fits.arch_engine import fit_with_arch  # over a second to import, and rarely needed

    for row in np.flatnonzero(filtered.status == Status.NOT_CONVERGED):
        if fit := fit_with_arch(windows.returns[row], process, dof_bounds):
            filtered.mean[row], filtered.vol[row], filtered.dof[row] = fit.next_mean, fit.next_vol, fit.dof
            filtered.residuals[row] = fit.residuals
            filtered.status[row] = Status.OK
            filtered.flags[row] = Flag.AT_BOUND if fit.at_bound else 0
