"""Spreads that rest on CDS quotes: the bank's own for reduced_form, and other banks' for calibrated."""

from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from flows.common.sql import Query
from flows.modelling.columns import (
    BASIS_POINTS,
    days,
    first_reason,
    flag_labels,
    floats,
    joined_flags,
    name_codes,
)
from flows.modelling.model import Results
from flows.modelling.spreads.rows import SpreadJob, fit_rows, spread_rows
from flows.settings import Settings
from flows.warehouse.database import Database
from riskmodels.arrays import Floats
from riskmodels.credit import BankDays, BankInputs, RiskyDebt, calibrate, equity_cushion, reduced_form_debt


def read(database: Database, settings: Settings, method: str) -> SpreadJob:
    inputs = database.table(Query.from_file("modelling/spreads/quoted_inputs", method=method))
    return SpreadJob(method, inputs, settings.spreads, settings.default_risk.options)


def read_with_peers(database: Database, settings: Settings, method: str) -> SpreadJob:
    job = read(database, settings, method)
    span = pc.min_max(job.inputs["as_of_date"]).as_py()
    peers = database.table(
        Query.from_file("modelling/spreads/calibration_peers", first_day=span["min"], last_day=span["max"])
    )
    return replace(job, peers=peers)


def reduced_form(job: SpreadJob) -> Results:
    maturities = job.settings.maturities
    debt = _debt(job, floats(job.inputs["cds_bp"]), maturities)
    flags = job.inputs["cds_flags"]
    return {"credit_spreads": spread_rows(job, maturities, debt, job.inputs["cds_status"], flags)}


def calibrated(job: SpreadJob) -> Results:
    assert job.peers is not None
    both = pa.concat_tables([job.inputs.select(job.peers.column_names), job.peers])
    is_wanted = np.arange(both.num_rows) < job.inputs.num_rows
    market_values = {name: floats(both[name]) for name in ("total_liabilities", "equity_value", "equity_vol")}
    cushion = equity_cushion(BankInputs(**market_values), job.options)
    bank_days = BankDays(
        name_codes(both["bank_id"]), name_codes(both["country"]), days(both["as_of_date"]), cushion
    )
    fit = calibrate(
        bank_days.take(is_wanted),
        bank_days.take(~is_wanted),
        floats(job.peers["cds_bp"]),
        job.settings.calibrated_months,
        job.settings.calibrated_uses_foreign_quotes,
    )
    maturities = [job.settings.quote_maturity]
    status = first_reason(job.inputs["status"], fit.status)
    flags = joined_flags(job.inputs["flags"], flag_labels(fit.flags))
    parameters = {
        "cushion": cushion[is_wanted],
        "cushion_slope": fit.slope,
        "n_peers": fit.n_peers.astype(float),
    }
    return {
        "credit_spreads": spread_rows(job, maturities, _debt(job, fit.spread, maturities), status, flags),
        "spread_fits": fit_rows(job, status, parameters),
    }


def _debt(job: SpreadJob, spread_bp: Floats, maturities: list[int]) -> RiskyDebt:
    face, rate = (floats(job.inputs[name])[:, None] for name in ("total_liabilities", "rate"))
    return reduced_form_debt(
        spread_bp[:, None] / BASIS_POINTS, job.settings.recovery_rate, face, rate, maturities
    )
