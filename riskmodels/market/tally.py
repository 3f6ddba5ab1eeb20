"""The totals from which every backtest of a span follows. Those of consecutive spans can be joined."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from riskmodels.arrays import Booleans, Floats, Integers
from riskmodels.market.dynamic_quantile import lag_products
from riskmodels.market.spans import as_days, as_positions, span_totals


@dataclass(frozen=True)
class Tally:
    """One entry a span."""

    n_observed: Integers
    """Days with a return."""
    n_days: Integers
    """Those of them that have a forecast. The other totals are of these tested days."""
    n_violations: Integers
    n00: Integers
    n01: Integers
    n10: Integers
    n11: Integers
    """Pairs of adjacent days: n01 counts a quiet day followed by a violation, and so on."""
    loss: Floats
    """Sum of the quantile losses."""
    shortfall: Floats
    """Sum over the violations of return / ES."""
    var_mean: Floats
    var_scatter: Floats
    """Sum of the squared gaps between VaR and its mean."""
    var_to_es: Floats
    """Sum of VaR / ES."""
    lag_products: Floats
    """The sums that the dynamic quantile test needs, in one row a span."""

    def followed_by(self, later: "Tally") -> "Tally":
        """The totals of both spans together. `later` must have been counted with `continues`."""
        totals = {name: values + getattr(later, name) for name, values in vars(self).items()}
        # The pairwise update of Chan, Golub and LeVeque, which does not cancel as sums of squares do.
        share, gap = later.n_days / np.maximum(totals["n_days"], 1), later.var_mean - self.var_mean
        totals["var_mean"] = self.var_mean + share * gap
        totals["var_scatter"] += gap**2 * self.n_days * share
        return Tally(**totals)


def tally_spans(
    realised: ArrayLike,
    var: ArrayLike,
    es: ArrayLike,
    level: float,
    starts: ArrayLike,
    stops: ArrayLike,
    continues: ArrayLike = False,
) -> Tally:
    """The totals of the days `start:stop` of each span, with the arguments of `backtest_var`.

    A span that `continues` an earlier one also counts the pair of days across their border.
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
    first_pair = np.maximum(first - np.asarray(continues, dtype=np.int64), 0)
    n00, n01, n10, n11 = _transitions(tested & ~violated, violated, first_pair, stop)
    losses = np.where(tested, (1 - level - violated) * (returns + var_days), 0)
    shortfalls = np.divide(returns, es_days, out=np.zeros_like(returns), where=violated)
    ratios = np.divide(var_days, es_days, out=np.zeros_like(returns), where=tested & (es_days != 0))
    loss, shortfall, var_to_es = (
        span_totals(daily, first, stop, np.float64) for daily in (losses, shortfalls, ratios)
    )
    mean, scatter = _mean_and_scatter(var_days, tested, first, stop)
    products = lag_products(violated, tested, var_days, first, stop)
    return Tally(
        n_observed,
        n_days,
        n_violations,
        n00,
        n01,
        n10,
        n11,
        loss,
        shortfall,
        mean,
        scatter,
        var_to_es,
        products,
    )


def _transitions(quiet: Booleans, violated: Booleans, starts: Integers, stops: Integers) -> list[Integers]:
    """n00, n01, n10 and n11, of adjacent days that are both tested and both in the span."""
    last = np.maximum(stops - 1, 0)
    return [
        span_totals(today[:-1] & tomorrow[1:], np.minimum(starts, last), last, np.int64)
        for today in (quiet, violated)
        for tomorrow in (quiet, violated)
    ]


def _mean_and_scatter(
    daily: Floats, known: Booleans, starts: Integers, stops: Integers
) -> tuple[Floats, Floats]:
    position = np.concatenate(([0], np.cumsum(known)))
    first, stop = position[starts], position[stops]
    # Running sums of squares cancel, so they are kept in extended precision. Historical VaR often stands
    # still for weeks, and counting its changes makes that exactly zero.
    values = daily[known]
    wide = values.astype(np.longdouble)
    total, squares = (span_totals(terms, first, stop, np.longdouble) for terms in (wide, wide * wide))
    last = np.maximum(stop - 1, 0)
    moves = span_totals(values[1:] != values[:-1], np.minimum(first, last), last, np.int64)
    n = np.maximum(stop - first, 1)
    scatter = (squares - total * total / n).astype(np.float64)
    return (total / n).astype(np.float64), np.maximum(scatter, 0) * (moves > 0)
