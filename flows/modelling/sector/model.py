"""Reading the sectors of a chunk, and computing them period by period."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from flows.common.sql import Query
from flows.modelling.columns import PERIOD_KEY, days, floats, to_table
from flows.modelling.model import Model, Results, Units, signature
from flows.modelling.sector.credit import contribution_columns, credit_figures, credit_inputs
from flows.modelling.sector.losses import failure_figures
from flows.modelling.sector.period import Columns, SectorPeriod
from flows.modelling.sector.systemic import systemic_columns, systemic_figures, systemic_inputs
from flows.settings import Settings
from flows.settings.sector import SectorSettings
from flows.warehouse.database import Database
from riskmodels.arrays import Floats
from riskmodels.credit import CreditOptions

VERSION = 4
SECTOR_KEY = ("country", "currency")


@dataclass(frozen=True)
class SectorJob:
    members: pa.Table
    """One sector's banks, period after period."""
    bank_ids: list[str]
    days: NDArray[np.datetime64]
    returns: Floats
    """By (bank, day)."""
    log_index: Floats
    settings: SectorSettings
    options: CreditOptions


def units(settings: Settings) -> Query:
    used = settings.sector.model_dump(), settings.default_risk.horizon_years, settings.default_risk.drift
    return Query.from_file("modelling/sector/units", signature=signature(VERSION, used))


def jobs(database: Database, settings: Settings) -> Iterator[SectorJob]:
    chunk = database.table(Query.from_file("modelling/sector/members"))
    for rows in _runs(chunk, SECTOR_KEY):
        # A slice would take the whole chunk's buffers along to a worker.
        members = chunk.take(np.arange(rows.start, rows.stop))
        bank_ids = sorted(pc.unique(members["bank_id"].filter(members["bank_has_prices"])).to_pylist())
        query = Query.from_file(
            "modelling/sector/returns",
            bank_ids=bank_ids,
            country=members["country"][0].as_py(),
            first_day=pc.min(members["window_start"]).as_py(),
            last_day=pc.max(members["cutoff"]).as_py(),
        )
        daily = database.table(query)
        dates, first_rows, day_no = np.unique(days(daily["date"]), return_index=True, return_inverse=True)
        returns = np.full((len(bank_ids), len(dates)), np.nan)
        returns[daily["bank_no"].to_numpy(), day_no] = floats(daily["log_return"])
        log_index = floats(daily["log_index"])[first_rows]
        yield SectorJob(
            members, bank_ids, dates, returns, log_index, settings.sector, settings.default_risk.options
        )


def compute(job: SectorJob) -> Results:
    members = job.members
    periods = _runs(members, ("period_end", "frequency"))
    sectors, contributions, systemic = zip(*_figures(job, periods), strict=True)
    bank_key = {name: members[name] for name in (*SECTOR_KEY, *PERIOD_KEY)}
    firsts = members.select([*SECTOR_KEY, "frequency", "period_end"]).take([rows.start for rows in periods])
    sector_key = {name: firsts[name] for name in firsts.column_names}
    return {
        "sector_risk": to_table(sector_key | _stacked(sectors)),
        "sector_contributions": to_table(
            bank_key | contribution_columns(members, _stacked(contributions))
        ).filter(pc.is_valid(members["dd_method"])),
        "systemic_risk": to_table(bank_key | systemic_columns(members, _stacked(systemic))).filter(
            pc.is_valid(members["market_status"])
        ),
    }


def _figures(job: SectorJob, periods: list[slice]) -> Iterator[tuple[Columns, Columns, Columns]]:
    """For each period: the sector's row, and its banks' contributions and systemic risk."""
    inputs = job.members.drop_columns(["frequency", "period_end"])
    columns = {
        field.name: inputs[field.name].to_numpy() for field in inputs.schema if field.type != pa.string()
    }
    columns |= {**credit_inputs(inputs), **systemic_inputs(inputs)}
    listed = np.flatnonzero(np.isfinite(job.returns).any(axis=1))
    listed_no = pc.index_in(inputs["bank_id"], pa.array(job.bank_ids, pa.string()).take(listed))
    columns["returns_row"] = np.append(listed, -1)[listed_no.fill_null(-1).to_numpy()]
    previous = None
    for rows in periods:
        # A month, quarter and year that end on one day mostly hold the same banks with the same figures.
        if previous is None or not inputs[rows].equals(inputs[previous]):
            period = _period(job, {name: values[rows] for name, values in columns.items()}, inputs[rows])
            sector, contributions = credit_figures(period, job.settings, job.options)
            totals, systemic = systemic_figures(period, job.settings)
            failures = failure_figures(period, job.settings)
        yield {**sector, **totals, **failures}, contributions, systemic
        previous = rows


def _period(job: SectorJob, banks: Columns, members: pa.Table) -> SectorPeriod:
    window = np.flatnonzero((job.days >= banks["window_start"][0]) & (job.days <= banks["cutoff"][0]))
    is_listed = banks["returns_row"] >= 0
    returns = job.returns[np.ix_(banks["returns_row"][is_listed], window)]
    has_return, is_traded = np.isfinite(returns), is_listed.copy()
    is_traded[is_listed], is_open = has_return.any(axis=1), has_return.any(axis=0)
    returns = returns[is_traded[is_listed]].compress(is_open, axis=1)
    flags = members["flags"], members["failure_flags"]
    return SectorPeriod(banks, *flags, is_traded, returns, job.log_index[window][is_open])


def _runs(table: pa.Table, key: Sequence[str]) -> list[slice]:
    """The stretches of rows that share a key."""
    codes = [pc.index_in(table[name], pc.unique(table[name])).to_numpy() for name in key]
    starts = np.flatnonzero(np.diff(codes).any(axis=0)) + 1
    return [slice(*bounds) for bounds in pairwise([0, *starts.tolist(), table.num_rows])]


def _stacked(periods: Sequence[Columns]) -> dict[str, Any]:
    return {name: np.concatenate([period[name] for period in periods]) for name in periods[0]}


MODEL = Model(
    "sector_risk",
    ("sector_risk", "sector_contributions", "systemic_risk"),
    ("sector",),
    jobs,
    compute,
    Units(
        units,
        months_in_chunk=24,
        subject_column="country",
        part_column=None,
        # A job reads a year of returns whatever its length, so one country's months should stay together.
        reads_history=True,
        backfills_all_subjects=True,
    ),
)
