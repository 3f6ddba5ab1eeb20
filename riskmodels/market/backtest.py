"""Every backtest of one series of forecasts, over many spans at once."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from riskmodels.arrays import Booleans, Floats, Integers
from riskmodels.market.coverage import Codes, basel_zone, independence, kupiec, ratio_verdict
from riskmodels.market.spans import as_days, as_positions, span_totals
from riskmodels.status import Status, Statuses


@dataclass(frozen=True)
class Backtest:
    """One entry a span. With no tested day the status is INSUFFICIENT_HISTORY and the figures are NaN.

    `var_volatility` needs two tested days, and the independence and `cc` figures two in a row.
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


def backtest_var(
    realised: ArrayLike, var: ArrayLike, es: ArrayLike, level: float, starts: ArrayLike, stops: ArrayLike
) -> Backtest:
    """Test the days `start:stop` of each span. `var[t]` and `es[t]` were forecast for `realised[t]`.

    A violation is `realised < -var`. NaN in `var` or `es` is a day with no forecast; a day with NaN in
    `realised` is left out. Begin spans after the warm-up, or its days count against the zone.
    """
    returns, var_days, es_days = as_days(level, realised, var, es)
    first, stop = as_positions("starts", starts, len(returns)), as_positions("stops", stops, len(returns))
    if first.shape != stop.shape or (first > stop).any():
        raise ValueError("each span needs one start, and a stop that is not before it")

    observed = np.isfinite(returns)
    tested = observed & np.isfinite(var_days) & np.isfinite(es_days)
    violated = tested & (returns < -var_days)
    n_observed, n_days, n_violations = (
        span_totals(days, first, stop, np.int64) for days in (observed, tested, violated)
    )
    n = np.where(n_days > 0, n_days, np.nan)
    tail = 1 - level
    ratio = n_violations / (n * tail)
    kupiec_lr, kupiec_p = kupiec(n_violations, n_days, level)
    independence_lr, independence_p = independence(*_transitions(tested & ~violated, violated, first, stop))
    loss = np.where(tested, (tail - violated) * (returns + var_days), 0)
    shortfall = np.divide(returns, es_days, out=np.zeros_like(returns), where=violated)
    return Backtest(
        n_days=n_days,
        n_missing=n_observed - n_days,
        n_violations=n_violations,
        violation_ratio=ratio,
        verdict=ratio_verdict(ratio),
        var_volatility=_standard_deviation(var_days, tested, first, stop),
        kupiec_lr=kupiec_lr,
        kupiec_p=kupiec_p,
        independence_lr=independence_lr,
        independence_p=independence_p,
        cc_lr=kupiec_lr + independence_lr,
        cc_p=np.exp(-(kupiec_lr + independence_lr) / 2),
        quantile_loss=span_totals(loss, first, stop, np.float64) / n,
        es_z2=1 + span_totals(shortfall, first, stop, np.float64) / (n * tail),
        zone=basel_zone(n_violations + n_observed - n_days, n_observed, level),
        status=np.where(n_days > 0, Status.OK, Status.INSUFFICIENT_HISTORY).astype(np.uint8),
    )


def _transitions(quiet: Booleans, violated: Booleans, starts: Integers, stops: Integers) -> list[Integers]:
    """n00, n01, n10 and n11, of adjacent days that are both tested and both in the span."""
    last = np.maximum(stops - 1, 0)
    return [
        span_totals(today[:-1] & tomorrow[1:], np.minimum(starts, last), last, np.int64)
        for today in (quiet, violated)
        for tomorrow in (quiet, violated)
    ]


def _standard_deviation(daily: Floats, known: Booleans, starts: Integers, stops: Integers) -> Floats:
    position = np.concatenate(([0], np.cumsum(known)))
    first, stop = position[starts], position[stops]
    # Running sums of squares cancel, so they are kept in extended precision. Historical VaR often stands
    # still for weeks, and counting its changes makes that exactly zero.
    values = daily[known]
    wide = values.astype(np.longdouble)
    total, squares = (span_totals(terms, first, stop, np.longdouble) for terms in (wide, wide * wide))
    last = np.maximum(stop - 1, 0)
    moves = span_totals(values[1:] != values[:-1], np.minimum(first, last), last, np.int64)
    n = stop - first
    scatter = (squares - total * total / np.maximum(n, 1)).astype(np.float64)
    deviation: Floats = np.sqrt(np.maximum(scatter, 0) * (moves > 0) / np.where(n > 1, n - 1, np.nan))
    return deviation
