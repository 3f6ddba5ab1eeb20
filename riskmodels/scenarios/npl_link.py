"""The link from the economy to bad loans: logit n(t) = a(bank) + persistence logit n(t-1) + b . macro(t)."""

from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import ArrayLike

from riskmodels.arrays import Floats, Integers

# A fit needs five years, and a quarter in which GDP fell or grew four points less than usual.
FEWEST_QUARTERS, DOWNTURN = 20, 0.04
HIGHEST_PERSISTENCE = 0.98


@dataclass(frozen=True)
class NplLink:
    """Each response is what a quarter adds to the log-odds of a bad loan, for a shock of 1."""

    persistence: float
    gdp_growth: float = 0.0
    """To growth above the usual."""
    unemployment: float = 0.0
    """To its rise over 12 months."""
    policy_rate: float = 0.0
    """To its rise since the start."""

    def shifts(self, growth_gap: ArrayLike, unemployment_rise: ArrayLike, rate_rise: ArrayLike = 0) -> Floats:
        """How far the log-odds have moved by each quarter. With no shock they stay, and NaN is no shock."""
        responses = (self.gdp_growth, self.unemployment, self.policy_rate)
        shocks = (np.nan_to_num(shock) for shock in (growth_gap, unemployment_rise, rate_rise))
        push = np.asarray(
            sum(each * shock for each, shock in zip(responses, shocks, strict=True)), dtype=float
        )
        return np.asarray(scipy.signal.lfilter([1], [1, -self.persistence], push))


def default_link(*, has_unemployment: bool) -> NplLink:
    """As `fit_link` gives it for 13 large US banks from 2005 to 2019, with or without unemployment."""
    if has_unemployment:
        return NplLink(0.944, gdp_growth=-1.85, unemployment=5.03)
    return NplLink(0.941, gdp_growth=-4.98)


def fit_link(
    bank: Integers, quarter: Integers, npl_ratio: Floats, growth: Floats, unemployment_rise: Floats | None
) -> tuple[NplLink, int] | None:
    """Least squares with bank effects, and its number of observations. None without a downturn to learn from.

    Rows are in order of bank and quarter, and a quarter's number is one more than the last's. A row with NaN
    is left out. Each response is held to its expected sign.
    """
    log_odds = scipy.special.logit(np.where((npl_ratio > 0) & (npl_ratio < 1), npl_ratio, np.nan))
    follows = (np.diff(bank, prepend=-1) == 0) & (np.diff(quarter, prepend=0) == 1)
    columns = [log_odds, np.where(follows, np.roll(log_odds, 1), np.nan), growth]
    table = np.column_stack(columns if unemployment_rise is None else [*columns, unemployment_rise])
    kept = np.isfinite(table).all(axis=1)
    table, group = table[kept], np.unique(bank[kept], return_inverse=True)[1]
    if len(np.unique(quarter[kept])) < FEWEST_QUARTERS or table[:, 2].min() > max(
        0, table[:, 2].mean() - DOWNTURN
    ):
        return None
    means = np.column_stack([np.bincount(group, column) / np.bincount(group) for column in table.T])
    within, n_terms = table - means[group], table.shape[1] - 1
    bounds = ([0, -np.inf, 0][:n_terms], [HIGHEST_PERSISTENCE, 0, np.inf][:n_terms])
    fitted = scipy.optimize.lsq_linear(within[:, 1:], within[:, 0], bounds, method="bvls").x
    # Bad loans that ignored a downturn were more likely hidden than immune.
    return (NplLink(*fitted.tolist()), len(table)) if fitted[1:].any() else None
