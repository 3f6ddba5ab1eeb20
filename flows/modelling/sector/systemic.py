"""MES, SRISK and delta-CoVaR of a sector's banks in one period."""

import numpy as np

from flows.modelling.sector.period import Columns, SectorPeriod
from flows.settings.sector import SectorSettings
from riskmodels.arrays import Booleans, Floats
from riskmodels.sector import (
    capital_shortfall,
    delta_covar,
    long_run_mes,
    marginal_expected_shortfall,
    market_beta,
)
from riskmodels.sector.benchmark import matching_returns, value_weighted_level

PRICE_FAULTS = ("no_prices", "stale_prices", "insufficient_history")
# A benchmark that is missing on this many of a bank's last trading days has stopped.
OLD_BENCHMARK_DAYS = 20
NULL = np.array(None)


def systemic_figures(period: SectorPeriod, settings: SectorSettings) -> tuple[Columns, Columns]:
    """The sector's total SRISK, and its banks' rows."""
    banks, returns = period.banks, period.returns
    market, uses_index = _benchmark(period, settings.min_returns)
    n_returns = np.isfinite(market).sum(axis=1)
    input_status = banks["market_status"]
    status = np.select(
        [
            np.array([reason is None or reason in PRICE_FAULTS for reason in input_status]),
            np.isfinite(returns).sum(axis=1) <= settings.min_returns,
            n_returns < settings.min_returns,
        ],
        [input_status, "insufficient_history", "no_benchmark"],
        "ok",
    )

    mes, beta, covar = figures = np.full((3, len(returns)), np.nan)
    if (rows := status == "ok").any():
        mes[rows] = marginal_expected_shortfall(returns[rows], market[rows], settings.tail)
        beta[rows] = market_beta(returns[rows], market[rows])
        covar[rows] = delta_covar(returns[rows], market[rows], settings.tail)
    lrmes = long_run_mes(beta, settings.market_fall)
    # A benchmark that hardly moves gives a beta of any size.
    ok = np.isfinite(figures).all(axis=0) & (np.abs(beta) < 100)
    status[rows & ~ok] = "degenerate"
    figures[:, ~ok], lrmes[~ok] = np.nan, np.nan

    srisk_status = np.where(ok, input_status, status)
    shortfall = capital_shortfall(
        banks["equity_value"], banks["market_liabilities"], lrmes, settings.capital_ratio
    )
    shortfall[srisk_status != "ok"] = np.nan
    srisk = np.maximum(shortfall, 0)
    in_total = np.isfinite(srisk) & (settings.includes_failed | ~banks["has_failed"])
    totals = {
        "srisk": np.array([srisk[in_total].sum() if in_total.any() else np.nan]),
        "n_srisk_banks": np.array([in_total.sum()]),
    }
    flags = [
        ",".join(filter(None, (text, "old_benchmark" if is_old else None))) or None
        for text, is_old in zip(banks["market_flags"], _is_old(returns, market), strict=True)
    ]
    return totals, {
        "benchmark": np.where(ok, np.where(uses_index, "market_index", "sector"), NULL),
        "n_returns": n_returns,
        "mes": mes,
        "beta": beta,
        "lrmes": lrmes,
        "delta_covar": covar,
        "capital_shortfall": shortfall,
        "srisk": srisk,
        "status": status,
        "srisk_status": srisk_status,
        "flags": np.where(ok, np.array(flags, dtype=object), NULL),
    }


def _benchmark(period: SectorPeriod, min_returns: int) -> tuple[Floats, Booleans]:
    """Each bank's market returns: the index's if it has enough beside the bank's, or else the sector's."""
    index = matching_returns(period.returns, period.log_index)
    uses_index = np.isfinite(index).sum(axis=1) >= min_returns
    if uses_index.all():
        return index, uses_index
    level = value_weighted_level(period.returns, period.banks["benchmark_weight"])
    return np.where(uses_index[:, None], index, matching_returns(period.returns, level)), uses_index


def _is_old(returns: Floats, market: Floats) -> Booleans:
    is_after_benchmark = np.cumsum(np.isfinite(market)[:, ::-1], axis=1) == 0
    is_old: Booleans = (is_after_benchmark & np.isfinite(returns)[:, ::-1]).sum(axis=1) >= OLD_BENCHMARK_DAYS
    return is_old
