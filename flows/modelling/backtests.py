"""Backtests of the forecasts, the capital charge and the recommended method, for each bank and period."""

from collections.abc import Iterator
from dataclasses import dataclass, fields

import numpy as np
import pyarrow as pa

from flows.modelling.columns import days, enum_labels, flag_labels, floats, labels, only_where, to_table
from flows.modelling.model import Model, Results
from flows.settings import Settings
from flows.warehouse.database import Database
from flows.warehouse.sql import Query
from riskmodels.arrays import Floats, Integers
from riskmodels.market.backtest import Backtest, backtest_var
from riskmodels.market.capital import BACKTEST_DAYS, CapitalCharge, capital_charge
from riskmodels.market.coverage import Verdict, Zone
from riskmodels.market.recommend import EXPLANATIONS, Reason, recommend_method
from riskmodels.status import Status

SPANS = ("period", "trailing_250", "to_date")


@dataclass(frozen=True)
class BacktestJob:
    bank_id: str
    returns: pa.Table
    forecasts: pa.Table
    periods: pa.Table
    settings: Settings


def jobs(database: Database, settings: Settings) -> Iterator[BacktestJob]:
    for bank in database.rows("select distinct bank_id from core.returns order by bank_id"):
        returns, forecasts, periods = (
            database.table(Query.from_file(f"models/bank_{name}", None, **bank))
            for name in ("returns", "forecasts", "priced_periods")
        )
        yield BacktestJob(bank["bank_id"], returns, forecasts, periods, settings)


def compute(job: BacktestJob) -> Results:
    """Position t of each daily array is the day of return t. One more holds the forecast still open."""
    market, settings = job.settings.market_risk, job.settings.backtests
    realised = np.append(floats(job.returns["log_return"]), np.nan)
    dates = days(job.returns["date"])
    stops = np.searchsorted(dates, days(job.periods["price_date"]), side="right")
    starts = _span_starts(np.searchsorted(dates, days(job.periods["period_start"])), stops, market.window)
    period_key = {"bank_id": job.bank_id, **{name: job.periods[name] for name in ("frequency", "period_end")}}
    span_periods = job.periods.take(np.tile(np.arange(len(stops)), len(SPANS)))
    span_key = {
        "bank_id": job.bank_id,
        **{name: span_periods[name] for name in ("frequency", "period_end")},
        "span": pa.array(np.repeat(SPANS, len(stops))),
    }
    series = _daily_series(job.forecasts, len(realised))
    no_forecasts = (np.full(len(realised), np.nan),) * 2

    backtests, charges, recommendations = [], [], []
    for level in market.levels:
        tests, has_forecast = [], []
        for method in market.methods:
            var, es = series.get((method, level), no_forecasts)
            model_key = {"method": method, "confidence": level}
            test = backtest_var(realised, var, es, level, starts.ravel(), np.tile(stops, len(SPANS)))
            backtests.append(to_table(span_key | model_key | _backtest_columns(test)))
            charge = capital_charge(
                realised, var, level, stops, settings.capital_minimum, settings.capital_average_days
            )
            charges.append(to_table(period_key | model_key | _charge_columns(charge)))
            tests.append(test)
            has_forecast.append(np.isfinite(var[stops]))
        choice = _recommendation_columns(tests, np.stack(has_forecast, axis=-1), job.settings)
        recommendations.append(to_table(period_key | {"confidence": level} | choice))
    return {
        "var_backtests": pa.concat_tables(backtests),
        "capital_charges": pa.concat_tables(charges),
        "var_recommendations": pa.concat_tables(recommendations),
    }


def _span_starts(period_starts: Integers, stops: Integers, window: int) -> Integers:
    """A row for each of SPANS. None reaches into the warm-up, whose days are not missed forecasts."""
    starts = np.stack([period_starts, stops - BACKTEST_DAYS, np.zeros_like(stops)])
    return np.minimum(np.maximum(starts, window), stops)


def _daily_series(forecasts: pa.Table, n_days: int) -> dict[tuple[str, float], tuple[Floats, Floats]]:
    def aligned(values: pa.ListScalar) -> Floats:
        return np.concatenate([np.full(n_days - len(values), np.nan), floats(values.values)])

    return {
        (method.as_py(), level.as_py()): (aligned(var), aligned(es))
        for method, level, var, es in zip(*forecasts.columns, strict=True)
    }


def _backtest_columns(test: Backtest) -> dict[str, object]:
    return {field.name: getattr(test, field.name) for field in fields(test)} | {
        "verdict": enum_labels(test.verdict, Verdict),
        "zone": enum_labels(test.zone, Zone),
        "status": enum_labels(test.status, Status),
    }


def _charge_columns(charge: CapitalCharge) -> dict[str, object]:
    return {
        "n_exceptions": charge.n_exceptions,
        "multiplier": charge.multiplier,
        "charge": charge.charge,
        "exceeds_minimum": only_where(charge.status == Status.OK, pa.array(charge.exceeds_minimum)),
        "status": enum_labels(charge.status, Status),
        "flags": flag_labels(charge.flags),
    }


def _recommendation_columns(
    tests: list[Backtest], has_forecast: Floats, settings: Settings
) -> dict[str, object]:
    span = SPANS.index(settings.backtests.recommendation_span)

    def by_method(name: str) -> Floats:
        return np.stack([getattr(test, name).reshape(len(SPANS), -1)[span] for test in tests], axis=-1)

    choice = recommend_method(
        by_method("n_days"),
        by_method("kupiec_p"),
        by_method("cc_p"),
        by_method("quantile_loss"),
        has_forecast,
        settings.backtests.test_size,
        settings.backtests.recommendation_min_days,
    )
    methods = settings.market_risk.methods
    without_choice = {Reason.INSUFFICIENT_HISTORY: "insufficient_history", Reason.NO_FORECAST: "no_forecast"}
    return {
        "recommended_method": labels(
            choice.method, lambda position: methods[position] if position >= 0 else None
        ),
        "reason": labels(choice.reason, lambda code: EXPLANATIONS[Reason(code)]),
        "status": labels(choice.reason, lambda code: without_choice.get(Reason(code), "ok")),
    }


MODEL = Model("var_backtests", ("var_backtests", "capital_charges", "var_recommendations"), jobs, compute)
