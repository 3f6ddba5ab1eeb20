"""Pooled, fixed-effects and random-effects regressions: least squares on data less a share of bank means."""

from dataclasses import dataclass, replace
from enum import StrEnum, auto

import numpy as np
import scipy

from riskmodels.arrays import Booleans, Floats
from riskmodels.panel.clustered import ClusteredRegression
from riskmodels.panel.columns import group_means, independent_columns, means_by_group, spreads
from riskmodels.panel.results import Dropped, HypothesisTest, Reason, Refusal, two_sided_t
from riskmodels.panel.sample import Sample

CONSTANT = "constant"
# A residual variance below this share of the dependent variable's is rounding error.
_EXACT_FIT = 1e-16
_COMMON_SHOCKS = "a country's banks share this regressor, so shocks common to them make its error too small"


class Model(StrEnum):
    """How a regression treats each bank's own intercept: as absent, as a parameter, or as a random draw."""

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

    `adjusted_r_squared` is 1 - (1 - R^2)(n - 1) / `df_residual`, as in R's plm. `overall_f` is the
    classical test that every slope is zero.
    """

    model: Model
    coefficients: tuple[Coefficient, ...] = ()
    r_squared: float | None = None
    df_residual: int | None = None
    effect_share: float | None = None
    dropped: tuple[Dropped, ...] = ()
    refusal: Refusal | None = None
    adjusted_r_squared: float | None = None
    overall_f: HypothesisTest | None = None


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
    fixed = model is Model.FIXED_EFFECTS
    used = sample.within_regressors() if fixed else np.ones(len(sample.names), dtype=np.bool_)
    if refusal := _obstacle(model, sample):
        return refusal
    effect_share, theta = None, np.full(sample.y.size, float(fixed))
    if model is Model.RANDOM_EFFECTS:
        of_effects, of_errors = _variance_components(sample)
        effect_share = of_effects / (of_effects + of_errors)
        theta = 1 - np.sqrt(of_errors / (np.bincount(sample.banks) * of_effects + of_errors))[sample.banks]

    design = sample.x[:, used] if fixed else np.column_stack([np.ones(sample.y.size), sample.x])
    first_slope = 0 if fixed else 1
    y = sample.quasi_demeaned(sample.y, theta)
    fit = ClusteredRegression(y, sample.quasi_demeaned(design, theta), sample.banks)
    df = sample.y.size - design.shape[1] - (sample.n_banks if fixed else 0)
    values, cov = fit.coefficients, fit.inverse_moments * fit.residual_squares / df

    r_squared = 1 - fit.residual_squares / float(np.sum((y - y.mean()) ** 2))
    regression = Regression(
        model=model,
        coefficients=_coefficients(sample, used, values, np.sqrt(np.diag(cov)), df, fit),
        r_squared=r_squared,
        adjusted_r_squared=1 - (1 - r_squared) * (y.size - 1) / df,
        overall_f=_overall_f(values[first_slope:], cov[first_slope:, first_slope:], df),
        df_residual=df,
        effect_share=effect_share,
        dropped=tuple(
            Dropped(name, Reason.ABSORBED, "within banks it is constant, or a linear function of others")
            for name, kept in zip(sample.names, used, strict=True)
            if not kept
        ),
    )
    slopes, covariance = np.full(used.size, np.nan), np.full((used.size, used.size), np.nan)
    slopes[used] = values[first_slope:]
    covariance[np.ix_(used, used)] = cov[first_slope:, first_slope:]
    return Estimate(regression, slopes, covariance, fit.residual_squares, df, theta)


def _overall_f(slopes: Floats, covariance: Floats, df: int) -> HypothesisTest:
    """In Wald's form. R^2 gives the same, except for random effects on an unbalanced panel."""
    f = float(slopes @ np.linalg.solve(covariance, slopes)) / slopes.size
    return HypothesisTest("overall_f", f, float(scipy.special.fdtrc(slopes.size, df, f)), slopes.size, df)


def _obstacle(model: Model, sample: Sample) -> Refusal | None:
    n_obs, n_banks = sample.y.size, sample.n_banks
    if model is Model.POOLED:
        return _exact_fit(_residuals(sample.y - sample.y.mean(), sample.x - sample.x.mean(axis=0)))

    n_within = sample.within_regressors().sum()
    if n_obs <= n_banks + n_within:
        detail = f"{n_obs} rows leave no error variance beside {n_banks} bank effects and the regressors"
        return Refusal(Reason.TOO_FEW_OBSERVATIONS, detail)
    if model is Model.FIXED_EFFECTS and not n_within:
        return Refusal(Reason.NO_VARIABLES, "no regressor varies within banks")
    if model is Model.RANDOM_EFFECTS and n_banks <= _between_design(sample).shape[1]:
        detail = f"the regressors fit the means of all {n_banks} banks, leaving no variance of effects"
        return Refusal(Reason.TOO_FEW_BANKS, detail)
    return _exact_fit(_within_residuals(sample))


def _within_residuals(sample: Sample) -> Floats:
    within = sample.x[:, sample.within_regressors()]
    return _residuals(
        sample.y - group_means(sample.y, sample.banks), within - group_means(within, sample.banks)
    )


def _residuals(y: Floats, x: Floats) -> Floats:
    residuals: Floats = y - x @ np.linalg.lstsq(x, y)[0]
    return residuals


def _exact_fit(residuals: Floats) -> Refusal | None:
    if np.mean(residuals**2) < _EXACT_FIT:
        return Refusal(Reason.DEGENERATE, "the fit is exact, so there is no error variance")
    return None


def _between_design(sample: Sample) -> Floats:
    """One row a bank: a constant, and the means of the regressors that add to it and to each other."""
    means = means_by_group(sample.x, sample.banks)
    centred = means - sample.x.mean(axis=0)
    is_used = independent_columns(centred * np.sqrt(np.bincount(sample.banks))[:, None], spreads(sample.x))
    return np.column_stack([np.ones(len(means)), centred[:, is_used]])


def _variance_components(sample: Sample) -> tuple[float, float]:
    """The variance of the banks' effects, and that of the errors.

    The errors' is the fixed-effects one. The effects' is what that leaves unexplained in the regression
    of the banks' means, each weighted by its rows T: (S - (banks - k) var(e)) / (n - sum of T x leverage).
    """
    df_within = sample.y.size - sample.n_banks - sample.within_regressors().sum()
    of_errors = float(np.sum(_within_residuals(sample) ** 2) / df_within)
    counts = np.bincount(sample.banks)
    q = np.linalg.qr(np.sqrt(counts)[:, None] * _between_design(sample))[0]
    means = np.sqrt(counts) * means_by_group(sample.y, sample.banks)
    excess = np.sum((means - q @ (q.T @ means)) ** 2) - (len(q) - q.shape[1]) * of_errors
    return max(float(excess / (sample.y.size - counts @ np.sum(q**2, axis=1))), 0.0), of_errors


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
        classical = two_sided_t("t", value / error, df)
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
