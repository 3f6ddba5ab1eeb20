"""Pooled, fixed-effects and random-effects regressions, fitted by linearmodels."""

from dataclasses import dataclass, replace
from enum import StrEnum, auto
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from scipy import stats

from riskmodels.arrays import Booleans, Floats
from riskmodels.panel.clustered import ClusteredRegression
from riskmodels.panel.columns import group_means, independent_columns, spreads
from riskmodels.panel.results import Dropped, HypothesisTest, Reason, Refusal
from riskmodels.panel.sample import Sample

if TYPE_CHECKING:
    from linearmodels.panel.results import PanelResults

CONSTANT = "constant"
# A residual variance below this share of the dependent variable's is rounding error.
_EXACT_FIT = 1e-16
_COMMON_SHOCKS = "a country's banks share this regressor, so shocks common to them make its error too small"


class Model(StrEnum):
    POOLED = auto()
    FIXED_EFFECTS = auto()
    RANDOM_EFFECTS = auto()


@dataclass(frozen=True)
class Coefficient:
    """An estimate in the data's own units, with its classical and its bank-clustered (CR2) t test."""

    term: str
    estimate: float
    std_error: float
    classical: HypothesisTest
    clustered_std_error: float | None
    clustered: HypothesisTest


@dataclass(frozen=True)
class Regression:
    """One model's results, or its refusal.

    `r_squared` is that of the data as the model transforms them: the within R^2 for fixed effects,
    which have no constant. `dropped` lists what this model alone cannot estimate. `effect_share` is
    the random effects' share of the error variance.
    """

    model: Model
    coefficients: tuple[Coefficient, ...] = ()
    r_squared: float | None = None
    df_residual: int | None = None
    effect_share: float | None = None
    dropped: tuple[Dropped, ...] = ()
    refusal: Refusal | None = None


@dataclass(frozen=True)
class Estimate:
    """A regression with what the specification tests need, in the sample's standardised units.

    `slopes` and `covariance` have a place for every regressor, NaN if it was dropped. `theta` is the
    share of its bank's mean that the model takes from each row.
    """

    regression: Regression
    slopes: Floats
    covariance: Floats
    residual_squares: float
    df_residual: int
    theta: Floats


def estimate(model: Model, sample: Sample) -> Estimate | Refusal:
    """Fit y = a + x'b + u_bank + e, with u absent (pooled), a parameter (fixed) or a draw (random).

    Random effects use Swamy and Arora's variance components, in Baltagi and Chang's form when the
    panel is unbalanced, as R's plm does.
    """
    from linearmodels.panel.results import RandomEffectsResults
    from linearmodels.panel.utility import AbsorbingEffectError

    fixed = model is Model.FIXED_EFFECTS
    used = sample.within_regressors() if fixed else np.ones(len(sample.names), dtype=np.bool_)
    refusal = _obstacle(model, sample)
    if refusal:
        return refusal
    design = sample.x[:, used] if fixed else np.column_stack([np.ones(sample.y.size), sample.x])
    first_slope = 0 if fixed else 1
    # linearmodels gets centred regressors: it would take one whose mean dwarfs its spread for a constant.
    centres = np.r_[np.zeros(first_slope), sample.x[:, used].mean(axis=0)]
    try:
        fit, theta = _fit(model, sample, design - centres)
    except (AbsorbingEffectError, ValueError, np.linalg.LinAlgError) as error:
        # linearmodels judges rank by tolerances of its own.
        return Refusal(Reason.DEGENERATE, f"linearmodels could not fit it: {error}")
    uncentre = np.eye(centres.size)
    uncentre[:first_slope] -= centres
    values, cov = uncentre @ fit.params.to_numpy(), uncentre @ fit.cov.to_numpy() @ uncentre.T
    robust = ClusteredRegression(
        sample.quasi_demeaned(sample.y, theta), sample.quasi_demeaned(design, theta), sample.banks
    )

    regression = Regression(
        model=model,
        coefficients=_coefficients(sample, used, values, np.sqrt(np.diag(cov)), int(fit.df_resid), robust),
        r_squared=float(fit.rsquared),
        df_residual=int(fit.df_resid),
        effect_share=(
            float(fit.variance_decomposition["Percent due to Effects"])
            if isinstance(fit, RandomEffectsResults)
            else None
        ),
        dropped=tuple(
            Dropped(name, Reason.ABSORBED, "within banks it is constant, or a linear function of others")
            for name, kept in zip(sample.names, used, strict=True)
            if not kept
        ),
    )
    slopes, covariance = np.full(used.size, np.nan), np.full((used.size, used.size), np.nan)
    slopes[used] = values[first_slope:]
    covariance[np.ix_(used, used)] = cov[first_slope:, first_slope:]
    return Estimate(regression, slopes, covariance, float(fit.resid_ss), int(fit.df_resid), theta)


def _obstacle(model: Model, sample: Sample) -> Refusal | None:
    n_obs, n_banks = sample.y.size, sample.n_banks
    if model is Model.POOLED:
        return _exact_fit(sample.y - sample.y.mean(), sample.x - sample.x.mean(axis=0))

    within = sample.x[:, sample.within_regressors()]
    if n_obs <= n_banks + within.shape[1]:
        detail = f"{n_obs} rows leave no error variance beside {n_banks} bank effects and the regressors"
        return Refusal(Reason.TOO_FEW_OBSERVATIONS, detail)
    if model is Model.FIXED_EFFECTS and not within.size:
        return Refusal(Reason.NO_VARIABLES, "no regressor varies within banks")
    if model is Model.RANDOM_EFFECTS:
        means = group_means(sample.x, sample.banks)
        if n_banks <= 1 + independent_columns(means - means.mean(axis=0), spreads(sample.x)).sum():
            detail = f"the regressors fit the means of all {n_banks} banks, leaving no variance of effects"
            return Refusal(Reason.TOO_FEW_BANKS, detail)
    return _exact_fit(
        sample.y - group_means(sample.y, sample.banks), within - group_means(within, sample.banks)
    )


def _exact_fit(y: Floats, x: Floats) -> Refusal | None:
    if np.mean((y - x @ np.linalg.lstsq(x, y)[0]) ** 2) < _EXACT_FIT:
        return Refusal(Reason.DEGENERATE, "the fit is exact, so there is no error variance")
    return None


def _fit(model: Model, sample: Sample, design: Floats) -> tuple["PanelResults", Floats]:
    from linearmodels.panel import PanelOLS, PooledOLS, RandomEffects

    index = pd.MultiIndex.from_arrays([sample.banks, sample.periods])
    y, x = pd.Series(sample.y, index, name="y"), pd.DataFrame(design, index).add_prefix("x")
    if model is Model.POOLED:
        return PooledOLS(y, x).fit(), np.zeros(sample.y.size)
    if model is Model.FIXED_EFFECTS:
        return PanelOLS(y, x, entity_effects=True).fit(), np.ones(sample.y.size)
    fit = RandomEffects(y, x).fit(small_sample=True)
    return fit, fit.theta["theta"].sort_index().to_numpy()[sample.banks]


def _coefficients(
    sample: Sample, used: Booleans, values: Floats, errors: Floats, df: int, robust: ClusteredRegression
) -> tuple[Coefficient, ...]:
    common = sample.common_regressors()
    terms = [(sample.names[i], sample.y_unit / sample.x_units[i], common[i]) for i in np.flatnonzero(used)]
    if values.size > len(terms):
        terms.insert(0, (CONSTANT, sample.y_unit, False))
    coefficients = []
    for position, (term, unit, is_common) in enumerate(terms):
        value, error = float(values[position]), float(errors[position])
        t = value / error
        classical = HypothesisTest("t", t, float(2 * stats.t.sf(abs(t), df)), df)
        clustered_error, clustered = robust.t_test("bank_clustered_t", position)
        if is_common:
            classical = replace(classical, caveat=_COMMON_SHOCKS)
            clustered = clustered if clustered.refusal else replace(clustered, caveat=_COMMON_SHOCKS)
        coefficients.append(
            Coefficient(
                term=term,
                estimate=float(value * unit),
                std_error=float(error * unit),
                classical=classical,
                clustered_std_error=None if clustered_error is None else float(clustered_error * unit),
                clustered=clustered,
            )
        )
    return tuple(coefficients)
