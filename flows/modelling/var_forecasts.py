"""Each bank's daily VaR and ES forecasts."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from flows.modelling.columns import days, enum_labels, flag_labels, floats, to_table
from flows.modelling.model import Model, Results
from flows.settings import Settings
from flows.settings.market import MarketRiskSettings
from flows.warehouse.database import Database
from flows.warehouse.sql import Query
from riskmodels.market import forecast_var
from riskmodels.status import Status


@dataclass(frozen=True)
class ForecastJob:
    bank_id: str
    returns: pa.Table
    settings: MarketRiskSettings


def jobs(database: Database, settings: Settings) -> Iterator[ForecastJob]:
    for bank in database.rows("select distinct bank_id from core.returns order by bank_id"):
        returns = database.table(Query.from_file("models/bank_returns", None, **bank))
        if returns.num_rows >= settings.market_risk.window:
            yield ForecastJob(bank["bank_id"], returns, settings.market_risk)


def compute(job: ForecastJob) -> Results:
    options = job.settings.options
    origins = np.arange(options.window - 1, job.returns.num_rows)
    dates = days(job.returns["date"])[origins]
    forecasts = forecast_var(floats(job.returns["log_return"]), job.settings.methods, options, origins)
    rows = [
        to_table(
            {
                "bank_id": job.bank_id,
                "origin_date": dates,
                "method": method,
                "confidence": level,
                "var": forecast.var[:, column],
                "es": forecast.es[:, column],
                "status": enum_labels(forecast.status[:, column], Status),
                "flags": flag_labels(np.where(forecast.status[:, column] == Status.OK, forecast.flags, 0)),
            }
        )
        for method, forecast in forecasts.items()
        for column, level in enumerate(options.levels)
    ]
    return {"var_forecasts": pa.concat_tables(rows)}


MODEL = Model("var_forecasts", ("var_forecasts",), jobs, compute)
