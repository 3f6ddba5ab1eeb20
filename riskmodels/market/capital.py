"""Capital indicators. They rest on the share price, not a trading book, and are not regulatory capital."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from riskmodels.arrays import Booleans, Floats, Integers
from riskmodels.market.spans import as_days, as_positions, span_totals
from riskmodels.status import Flag, Flags, Status, Statuses

BASEL_LEVEL = 0.99
BACKTEST_DAYS = 250
# By exceptions in 250 days at 0.99; more than the table holds take its last entry.
MULTIPLIERS = np.array([3.0, 3.0, 3.0, 3.0, 3.0, 3.4, 3.5, 3.65, 3.75, 3.85, 4.0])


@dataclass(frozen=True)
class CapitalCharge:
    """One entry a date. Unless the status is OK the figures are NaN and `exceeds_minimum` is false."""

    n_exceptions: Integers
    """Violations, and days with no VaR, in the 250 days before the latest VaR."""
    multiplier: Floats
    charge: Floats
    exceeds_minimum: Booleans
    status: Statuses
    flags: Flags


def capital_charge(
    realised: ArrayLike,
    var: ArrayLike,
    level: float,
    latest: ArrayLike,
    minimum: float = 0.08,
    average_days: int = 60,
) -> CapitalCharge:
    """The charge when `var[latest]` is the newest forecast; its outcome, `realised[latest]`, is not read.

    At 0.99 it is max(latest VaR, multiplier x mean of the last 60), with the multiplier set by the exceptions
    as in Basel's table. The table holds for no other level, where the charge is Arif's (2019) 3 x latest VaR.

    The VaR is one-day VaR, and is not scaled. Basel's own charge takes the ten-day VaR of a trading book,
    which by the square root of time is about 3.2 times as large.

    Days before the first VaR are a warm-up and no exceptions. At 0.99 the status is INSUFFICIENT_HISTORY
    until there are 60 days since, and the flag SHORT_BACKTEST stays until there are 250. With no latest VaR
    after the warm-up, the status is NO_FORECAST.

    Args:
        realised, var, level: As in `backtest_var`.
        latest: A list of positions in `var`.
        minimum: The charge above which `exceeds_minimum` is true.
        average_days: Days in the mean VaR, which are the 60 above.

    Returns:
        A `CapitalCharge` with one entry for each of `latest`. The charge is in the unit of VaR.
    """
    returns, forecasts = as_days(level, realised, var)
    at = as_positions("latest", latest, len(returns) - 1)
    if average_days < 1:
        raise ValueError(f"average_days must be 1 or more; got {average_days!r}")
    known = np.isfinite(forecasts)
    age = np.cumsum(np.logical_or.accumulate(known))  # days since the first VaR, that one included
    exceptions = (age > 0) & np.isfinite(returns) & (~known | (returns < -forecasts))
    n_exceptions = span_totals(exceptions, np.maximum(at - BACKTEST_DAYS, 0), at, np.int64)

    is_basel = level == BASEL_LEVEL
    if is_basel:
        multiplier = MULTIPLIERS[np.minimum(n_exceptions, len(MULTIPLIERS) - 1)]
        span = np.maximum(at + 1 - average_days, 0), at + 1
        total = span_totals(np.where(known, forecasts, 0), *span, np.float64)
        mean = total / np.maximum(span_totals(known, *span, np.int64), 1)
        charge = np.maximum(forecasts[at], multiplier * mean)
    else:
        multiplier = np.full(len(at), MULTIPLIERS[0])
        charge = multiplier * forecasts[at]

    status = np.select(
        [age[at] < (average_days if is_basel else 1), ~known[at]],
        [Status.INSUFFICIENT_HISTORY, Status.NO_FORECAST],
        Status.OK,
    ).astype(np.uint8)
    ok = status == Status.OK
    return CapitalCharge(
        n_exceptions=n_exceptions,
        multiplier=np.where(ok, multiplier, np.nan),
        charge=np.where(ok, charge, np.nan),
        exceeds_minimum=ok & (charge > minimum),
        status=status,
        flags=np.where(ok & is_basel & (age[at] <= BACKTEST_DAYS), Flag.SHORT_BACKTEST, 0).astype(np.uint32),
    )
