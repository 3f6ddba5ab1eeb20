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

    `var_volatility` needs two tested days, and the independence and `cc` figures two in a row. The `dq`
    figures need as many days as make two violations expected.
    """

    n_days: Integers
    """Days with both a return and a VaR. Everything but the zone is of these days."""
    n_missing: Integers
    """Days with a return and no VaR. The zone counts them as violations."""
    n_violations: Integers
    violation_ratio: Floats
    """Violations over those expected."""
    verdict: Codes
    """`Verdict` on the ratio."""
    var_volatility: Floats
    """Sample standard deviation of VaR."""
    kupiec_lr: Floats
    kupiec_p: Floats
    independence_lr: Floats
    independence_p: Floats
    cc_lr: Floats
    """Conditional coverage: the sum of the two statistics, on two degrees of freedom."""
    cc_p: Floats
    quantile_loss: Floats
    """Mean of (1 - q - [violation]) (return + VaR). The true quantile has the lowest."""
    es_z2: Floats
    """Acerbi and Szekely: 1 + sum of [violation] return / ES over n (1 - q). Negative if ES is too low."""
    zone: Codes
    """Basel `Zone`."""
    status: Statuses
    dq_statistic: Floats = field(default_factory=lambda: np.empty(0))
    """Engle and Manganelli's dynamic quantile test, on the last four days' violations and the VaR."""
    dq_p: Floats = field(default_factory=lambda: np.empty(0))
    es_z2_p: Floats = field(default_factory=lambda: np.empty(0))
    """The probability of so low a Z2 if VaR and ES are right."""


def backtest_var(
    realised: ArrayLike, var: ArrayLike, es: ArrayLike, level: float, starts: ArrayLike, stops: ArrayLike
) -> Backtest:
    """Test the days `start:stop` of each span. `var[t]` and `es[t]` were forecast for `realised[t]`.

    A violation is `realised < -var`. NaN in `var` or `es` is a day with no forecast; a day with NaN in
    `realised` is left out. Begin spans after the warm-up, or its days count against the zone.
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
