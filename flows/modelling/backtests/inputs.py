"""Reading what each bank's backtests need: its recent days, and the totals of the days before them."""

from collections.abc import Iterator
from dataclasses import dataclass, fields

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from flows.common.sql import Query
from flows.modelling.columns import days, floats, padded
from flows.settings import Settings
from flows.warehouse.database import Database
from riskmodels.arrays import Floats
from riskmodels.market.capital import BACKTEST_DAYS
from riskmodels.market.dynamic_quantile import LAGS
from riskmodels.market.tally import Tally

BANKS_IN_JOB = 20
# The last days of the carried totals are read again, as the tests of later days look back on them.
DAYS_READ_AGAIN = LAGS


@dataclass(frozen=True)
class BacktestJob:
    days: pa.Table
    forecasts: pa.Table
    periods: pa.Table
    tallies: pa.Table
    """Each of the four numbers its banks in `bank_no`."""
    settings: Settings


@dataclass(frozen=True)
class BankRecord:
    """Position t of each daily array is the day of return t. One more holds the forecast still open."""

    dates: NDArray[np.datetime64]
    realised: Floats
    var: Floats
    es: Floats
    """Both are by level, method and day."""
    periods: pa.Table
    n_days_before: int
    """Trading days that come before position 0."""
    carried: Tally | None
    """The totals that end with the first `DAYS_READ_AGAIN` days, by level and method. None from day one."""


def read_jobs(database: Database, settings: Settings) -> Iterator[BacktestJob]:
    longest_span = max(BACKTEST_DAYS, settings.backtests.capital_average_days)
    every_bank = database.table(
        Query.from_file(
            "modelling/backtests/starts", longest_span=longest_span, days_read_again=DAYS_READ_AGAIN
        )
    )
    for first in range(0, every_bank.num_rows, BANKS_IN_JOB):
        starts = every_bank.slice(first, BANKS_IN_JOB)
        bank_ids = starts["bank_id"].to_pylist()
        given = database.with_parameters(starts=starts, first_bank=bank_ids[0], last_bank=bank_ids[-1])
        trading_days, forecasts, periods, tallies = (
            given.table(Query.from_file(f"modelling/backtests/{name}"))
            for name in ("days", "forecasts", "periods", "tallies")
        )
        yield BacktestJob(trading_days, forecasts, periods, tallies, settings)


def bank_records(job: BacktestJob) -> Iterator[BankRecord]:
    market = job.settings.market_risk
    shape = len(market.levels), len(market.methods)
    day_banks, forecast_banks, period_banks, tally_banks = (
        table["bank_no"].to_numpy() for table in (job.days, job.forecasts, job.periods, job.tallies)
    )
    returns, all_dates = floats(job.days["log_return"]), days(job.days["date"])
    day_numbers, origins = job.days["day_no"].to_numpy(), days(job.forecasts["origin_date"])
    forecasts = {name: job.forecasts[name].to_numpy() for name in ("level_no", "method_no", "var", "es")}
    tallies = {field.name: job.tallies[field.name].to_numpy() for field in fields(Tally)}
    tallies["lag_products"] = padded(job.tallies["lag_products"])
    for bank_no in np.unique(period_banks):
        own_days, own, own_tallies = (
            np.flatnonzero(banks == bank_no) for banks in (day_banks, forecast_banks, tally_banks)
        )
        dates = all_dates[own_days]
        var, es = np.full((2, *shape, len(dates) + 1), np.nan)
        place = (
            forecasts["level_no"][own],
            forecasts["method_no"][own],
            np.searchsorted(dates, origins[own], side="right"),
        )
        var[place], es[place] = forecasts["var"][own], forecasts["es"][own]
        carried = None
        if len(own_tallies):
            carried = Tally(
                **{
                    name: values[own_tallies].reshape(*shape, *values.shape[1:])
                    for name, values in tallies.items()
                }
            )
        realised, periods = np.append(returns[own_days], np.nan), job.periods.filter(period_banks == bank_no)
        yield BankRecord(dates, realised, var, es, periods, int(day_numbers[own_days[0]]) - 1, carried)
