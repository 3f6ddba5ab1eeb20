"""Each bank's daily VaR and ES forecasts."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass

import numpy as np
import pyarrow as pa

from flows.common.sql import Query
from flows.modelling.columns import enum_labels, flag_labels, floats, joined_flags, only_where, to_table
from flows.modelling.model import Model, Results, Units, signature
from flows.settings import Settings
from flows.warehouse.database import Database
from riskmodels.market import METHODS, VarOptions, forecast_var
from riskmodels.status import Status


@dataclass(frozen=True)
class ForecastJob:
    tasks: pa.Table
    """`bank_id`, the `methods` to run for it, and its `days`."""
    options: VarOptions


def units(settings: Settings) -> Query:
    options = settings.market_risk.options
    methods = [
        {
            "method": name,
            "lookback": METHODS[name].lookback(options),
            "signature": signature(METHODS[name].version, asdict(options)),
        }
        for name in settings.market_risk.methods
    ]
    return Query.from_file("modelling/var_forecasts/units", methods=methods)


def jobs(database: Database, settings: Settings) -> Iterator[ForecastJob]:
    options = settings.market_risk.options
    lookback = max(METHODS[name].lookback(options) for name in settings.market_risk.methods)
    yield ForecastJob(
        database.table(Query.from_file("modelling/var_forecasts/inputs", lookback=lookback)), options
    )


def compute(job: ForecastJob) -> Results:
    rows = [
        _forecast(bank_id.as_py(), methods.as_py(), pa.Table.from_struct_array(days.values), job.options)
        for bank_id, methods, days in zip(*job.tasks.columns, strict=True)
    ]
    return {"var_forecasts": pa.concat_tables(rows).combine_chunks()}


def _forecast(bank_id: str, methods: list[str], days: pa.Table, options: VarOptions) -> pa.Table:
    origins = np.flatnonzero(days["is_origin"].to_numpy())
    forecasts = forecast_var(floats(days["log_return"]), methods, options, origins)
    n_series = len(methods) * len(options.levels)

    def by_series(name: str) -> np.ndarray:
        return np.concatenate([getattr(forecasts[method], name).T for method in methods]).ravel()

    repeated = days.take(np.tile(origins, n_series))
    is_daily = repeated["is_daily"].to_numpy()
    status = np.where(is_daily, by_series("status"), Status.NO_DAILY_PRICES)
    model_flags = np.repeat([forecasts[method].flags for method in methods], len(options.levels), axis=0)
    return to_table(
        {
            "bank_id": bank_id,
            "origin_date": repeated["date"],
            "date": repeated["next_date"],
            "method": pa.array(methods).take(
                np.arange(len(methods)).repeat(len(options.levels) * len(origins))
            ),
            "confidence": np.tile(options.levels, len(methods)).repeat(len(origins)),
            "var": np.where(is_daily, by_series("var"), np.nan),
            "es": np.where(is_daily, by_series("es"), np.nan),
            "realised_return": repeated["next_return"],
            "status": enum_labels(status, Status),
            "flags": only_where(
                status == Status.OK, joined_flags(repeated["flags"], flag_labels(model_flags))
            ),
        }
    )


MODEL = Model(
    "var_forecasts",
    ("var_forecasts",),
    ("var_forecasts",),
    jobs,
    compute,
    # Backtests to date read every earlier forecast.
    Units(units, months_in_chunk=600, date_column="origin_date", reads_history=True, backfill_months=None),
)
