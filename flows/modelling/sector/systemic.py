"""MES, SRISK and delta-CoVaR of a sector's banks in one period."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from flows.modelling.columns import enum_labels, joined_flags, only_where
from flows.modelling.sector.period import Columns, SectorPeriod, is_among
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
from riskmodels.status import Status

PRICE_FAULTS = ("no_prices", "stale_prices", "insufficient_history")
# A benchmark that is missing on this many of a bank's last trading days has stopped.
OLD_BENCHMARK_DAYS = 20
FIGURES = ("n_returns", "mes", "beta", "lrmes", "delta_covar", "capital_shortfall", "srisk")


def systemic_inputs(members: pa.Table) -> Columns:
    return {
        "has_prices": ~is_among(members["market_status"], None, *PRICE_FAULTS),
        "has_srisk_inputs": is_among(members["market_status"], "ok"),
        "is_out_of_step": _has_flag(members, "calendar_mismatch"),
        "is_sparse": _has_flag(members, "sparse_prices"),
    }


def _has_flag(members: pa.Table, flag: str) -> Booleans:
    found: Booleans = pc.match_substring(members["market_flags"], flag).fill_null(False).to_numpy()
    return found


def systemic_columns(members: pa.Table, figures: Columns) -> dict[str, object]:
    """The banks' figures from `systemic_figures`, with their codes put into words."""
    input_status, ok = members["market_status"], figures["status"] == Status.OK
    own_status = enum_labels(figures["status"], Status)
    status = pc.if_else(systemic_inputs(members)["has_prices"], own_status, input_status)
    old_benchmark = pc.if_else(figures["is_old"], "old_benchmark", None)
    return {
        "as_of_date": members["as_of_date"],
        "benchmark": only_where(ok, pc.if_else(figures["uses_index"], "market_index", "sector")),
        **{name: figures[name] for name in FIGURES},
        "status": status,
        "srisk_status": pc.if_else(ok, input_status, status),
        "flags": only_where(ok, joined_flags(members["market_flags"], old_benchmark)),
    }


def systemic_figures(period: SectorPeriod, settings: SectorSettings) -> tuple[Columns, Columns]:
    """The sector's total SRISK, and its banks' figures."""
    n_banks = len(period.is_traded)
    figures = {name: np.full(n_banks, np.nan) for name in FIGURES} | {
        "n_returns": np.zeros(n_banks, dtype=np.int64),
        "status": np.full(n_banks, Status.INSUFFICIENT_HISTORY),
        "uses_index": np.zeros(n_banks, dtype=np.bool_),
        "is_old": np.zeros(n_banks, dtype=np.bool_),
    }
    if period.is_traded.any():
        for name, values in _of_traded_banks(period, settings).items():
            figures[name][period.is_traded] = values
    srisk = figures["srisk"]
    in_total = np.isfinite(srisk) & period.banks["is_in_totals"]
    totals = {
        "srisk": np.array([srisk[in_total].sum() if in_total.any() else np.nan]),
        "n_srisk_banks": np.array([in_total.sum()]),
    }
    return totals, figures


def _of_traded_banks(period: SectorPeriod, settings: SectorSettings) -> Columns:
    banks, returns = {name: values[period.is_traded] for name, values in period.banks.items()}, period.returns
    market, uses_index = _benchmark(period, settings.min_returns)
    n_returns = np.isfinite(market).sum(axis=1)
    has_history = banks["has_prices"] & (np.isfinite(returns).sum(axis=1) > settings.min_returns)
    status = np.select(
        [~has_history, n_returns < settings.min_returns],
        [Status.INSUFFICIENT_HISTORY, Status.NO_BENCHMARK],
        Status.OK,
    )

    mes, beta, covar = figures = np.full((3, len(returns)), np.nan)
    if (rows := status == Status.OK).any():
        mes[rows] = marginal_expected_shortfall(returns[rows], market[rows], settings.tail)
        beta[rows] = market_beta(returns[rows], market[rows])
        covar[rows] = delta_covar(returns[rows], market[rows], settings.tail)
    # A benchmark that hardly moves gives a beta of any size.
    ok = np.isfinite(figures).all(axis=0) & (np.abs(beta) < 100)
    status[rows & ~ok] = Status.DEGENERATE
    figures[:, ~ok] = np.nan

    lrmes = long_run_mes(beta, settings.market_fall)
    shortfall = capital_shortfall(
        banks["equity_value"], banks["market_liabilities"], lrmes, settings.capital_ratio
    )
    shortfall[~banks["has_srisk_inputs"]] = np.nan
    return {
        "n_returns": n_returns,
        "mes": mes,
        "beta": beta,
        "lrmes": lrmes,
        "delta_covar": covar,
        "capital_shortfall": shortfall,
        "srisk": np.maximum(shortfall, 0),
        "status": status,
        "uses_index": uses_index,
        "is_old": _is_old(returns, market),
    }


def _benchmark(period: SectorPeriod, min_returns: int) -> tuple[Floats, Booleans]:
    """Each bank's market returns: the index's if it has enough beside the bank's, or else the sector's."""
    index = matching_returns(period.returns, period.log_index)
    uses_index = np.isfinite(index).sum(axis=1) >= min_returns
    if uses_index.all():
        return index, uses_index
    weights, is_out_of_step, is_sparse = (
        period.banks[name][period.is_traded] for name in ("benchmark_weight", "is_out_of_step", "is_sparse")
    )
    # Such a bank's moves would fall on the wrong days, and blur every other bank's benchmark.
    is_misdated = is_out_of_step | (is_sparse & (np.isfinite(period.returns).mean(axis=1) < 0.5))
    level = value_weighted_level(period.returns, np.where(is_misdated, np.nan, weights))
    return np.where(uses_index[:, None], index, matching_returns(period.returns, level)), uses_index


def _is_old(returns: Floats, market: Floats) -> Booleans:
    is_after_benchmark = np.cumsum(np.isfinite(market)[:, ::-1], axis=1) == 0
    is_old: Booleans = (is_after_benchmark & np.isfinite(returns)[:, ::-1]).sum(axis=1) >= OLD_BENCHMARK_DAYS
    return is_old
