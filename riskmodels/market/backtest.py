"""Every backtest of one series of forecasts, over many spans at once."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from riskmodels.arrays import Floats, Integers
from riskmodels.market.coverage import Codes, basel_zone, independence, kupiec, ratio_verdict
from riskmodels.market.dynamic_quantile import dynamic_quantile
from riskmodels.market.shortfall import z2_p_value
from riskmodels.market.tally import Tally, tally_spans
from riskmodels.status import Status, Statuses


@dataclass(frozen=True)
class Backtest:
    """One entry a span. With no tested day the status is INSUFFICIENT_HISTORY and the figures are NaN.

    Each name that ends in `_p` is a p-value, and a small one rejects the forecasts. q is the level.

    Attributes:
        n_days: Days with a return, a VaR and an ES. Everything but the zone is of these days.
        n_missing: Days with a return and no forecast. The zone counts them as violations.
        n_violations: Days on which the loss exceeded the VaR.
        violation_ratio: Violations over the n (1 - q) expected.
        verdict: `Verdict` code on that ratio.
        var_volatility: Sample standard deviation of VaR. It needs two tested days.
        kupiec_lr, kupiec_p: Kupiec's test of the number of violations.
        independence_lr, independence_p: Christoffersen's test of whether one violation follows another. It
            needs two tested days in a row.
        cc_lr, cc_p: Conditional coverage: the sum of those two statistics, on two degrees of freedom.
        dq_statistic, dq_p: Engle and Manganelli's dynamic quantile test, on the last four days' violations
            and the VaR. It needs as many days as make two violations expected.
        quantile_loss: Mean of (1 - q - [violation]) (return + VaR). The true quantile has the lowest.
        es_z2: Acerbi and Szekely: 1 + sum of [violation] return / ES over n (1 - q). Negative if ES is too
            low.
        es_z2_p: The probability of so low a Z2 if VaR and ES are right.
        zone: Basel `Zone` code.
        status: `Status` codes.
    """

    n_days: Integers
    n_missing: Integers
    n_violations: Integers
    violation_ratio: Floats
    verdict: Codes
    var_volatility: Floats
    kupiec_lr: Floats
    kupiec_p: Floats
    independence_lr: Floats
    independence_p: Floats
    cc_lr: Floats
    cc_p: Floats
    quantile_loss: Floats
    es_z2: Floats
    zone: Codes
    status: Statuses
    dq_statistic: Floats = field(default_factory=lambda: np.empty(0))
    dq_p: Floats = field(default_factory=lambda: np.empty(0))
    es_z2_p: Floats = field(default_factory=lambda: np.empty(0))


def backtest_var(
    realised: ArrayLike, var: ArrayLike, es: ArrayLike, level: float, starts: ArrayLike, stops: ArrayLike
) -> Backtest:
    """Test VaR and ES forecasts against what happened. A violation is `realised < -var`.

    Args:
        realised: Daily log returns, one-dimensional. A day with NaN is left out.
        var, es: Positive losses, as long as `realised`. NaN in either is a day with no forecast. `var[t]` was
            forecast for `realised[t]`, so pair `returns[1:]` with `forecast_var`'s `var[:-1, column]`.
        level: The forecasts' confidence level, such as 0.99.
        starts, stops: Lists of positions. Each span is the days `start:stop`, and spans may overlap. Begin
            them after the warm-up, or its days count against the zone.

    Returns:
        A `Backtest` with one entry a span.
    """
    return backtest_tally(tally_spans(realised, var, es, level, starts, stops), level)


def backtest_tally(tally: Tally, level: float) -> Backtest:
    """The tests that follow from the totals of each span."""
    n = np.where(tally.n_days > 0, tally.n_days, np.nan)
    expected = n * (1 - level)
    ratio = tally.n_violations / expected
    n_missing = tally.n_observed - tally.n_days
    kupiec_lr, kupiec_p = kupiec(tally.n_violations, tally.n_days, level)
    independence_lr, independence_p = independence(tally.n00, tally.n01, tally.n10, tally.n11)
    dq_statistic, dq_p = dynamic_quantile(
        tally.n_days, tally.lag_products, tally.var_mean, tally.var_scatter, level
    )
    z2 = 1 + tally.shortfall / expected
    return Backtest(
        n_days=tally.n_days,
        n_missing=n_missing,
        n_violations=tally.n_violations,
        violation_ratio=ratio,
        verdict=ratio_verdict(ratio),
        var_volatility=np.sqrt(tally.var_scatter / np.where(n > 1, n - 1, np.nan)),
        kupiec_lr=kupiec_lr,
        kupiec_p=kupiec_p,
        independence_lr=independence_lr,
        independence_p=independence_p,
        cc_lr=kupiec_lr + independence_lr,
        cc_p=np.exp(-(kupiec_lr + independence_lr) / 2),
        quantile_loss=tally.loss / n,
        es_z2=z2,
        zone=basel_zone(tally.n_violations + n_missing, tally.n_observed, level),
        status=np.where(tally.n_days > 0, Status.OK, Status.INSUFFICIENT_HISTORY).astype(np.uint8),
        dq_statistic=dq_statistic,
        dq_p=dq_p,
        es_z2_p=z2_p_value(z2, tally.n_days, level, tally.var_to_es / n),
    )
