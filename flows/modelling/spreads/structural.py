"""Spread curves from a fit of the bank's assets: merton, book, vasicek and first_passage."""

from dataclasses import replace

import numpy as np
import pyarrow as pa

from flows.common.sql import Query
from flows.modelling.columns import first_reason, flag_labels, floats, joined_flags, padded
from flows.modelling.model import Results
from flows.modelling.spreads.rows import SpreadJob, fit_rows, spread_rows
from flows.settings import Settings
from flows.settings.spreads import SPREAD_METHODS
from flows.warehouse.database import Database
from riskmodels.arrays import Floats
from riskmodels.credit import (
    RiskyDebt,
    ShortRate,
    first_passage_debt,
    fit_short_rate,
    merton_debt,
    risk_premium,
    vasicek_debt,
)


def read(database: Database, settings: Settings, method: str) -> SpreadJob:
    fits = database.table(
        Query.from_file("modelling/spreads/structural_inputs", method=method, fit=SPREAD_METHODS[method])
    )
    return SpreadJob(method, fits, settings.spreads, settings.default_risk.options)


def read_with_rates(database: Database, settings: Settings, method: str) -> SpreadJob:
    job = read(database, settings, method)
    fits = job.inputs.select(["history_no"])
    return replace(
        job, rate_histories=database.table(Query.from_file("modelling/spreads/rates_of_fits", fits=fits))
    )


def merton(job: SpreadJob) -> Results:
    debt = merton_debt(*_claims(job))
    return _curves(job, debt, job.inputs["status"], job.inputs["flags"])


def vasicek(job: SpreadJob) -> Results:
    assert job.rate_histories is not None
    # All the banks of a currency share one fit a month.
    shared = fit_short_rate(
        padded(job.rate_histories["month_end_rates"]), min_rates=job.settings.vasicek_min_months
    )
    own = np.searchsorted(job.rate_histories["history_no"], job.inputs["history_no"].fill_null(0))
    fit = replace(shared, **{name: values[own] for name, values in vars(shared).items()})
    short_rate = ShortRate(fit.reversion[:, None], fit.long_run_rate[:, None], fit.rate_vol[:, None])
    with np.errstate(over="ignore"):
        debt = vasicek_debt(*_claims(job), short_rate, job.settings.vasicek_correlation)
    status = first_reason(job.inputs["status"], fit.status)
    parameters = {
        "rate_reversion": fit.reversion,
        "long_run_rate": fit.long_run_rate,
        "rate_vol": fit.rate_vol,
    }
    return {
        **_curves(job, debt, status, joined_flags(job.inputs["flags"], flag_labels(fit.flags))),
        "spread_fits": fit_rows(job, status, parameters),
    }


def first_passage(job: SpreadJob) -> Results:
    settings = job.settings
    debt = first_passage_debt(
        *_claims(job),
        settings.first_passage_barrier,
        settings.first_passage_grace_years,
        settings.first_passage_liquidation_cost,
    )
    return _curves(job, debt, job.inputs["status"], job.inputs["flags"])


def _claims(job: SpreadJob) -> tuple[Floats, Floats, Floats, Floats, list[int]]:
    """Arguments that broadcast to (input, maturity)."""
    value, vol, face, rate = (
        floats(job.inputs[name])[:, None] for name in ("asset_value", "asset_vol", "default_point", "rate")
    )
    return value, vol, face, rate, job.settings.maturities


def _curves(job: SpreadJob, debt: RiskyDebt, status: pa.ChunkedArray, flags: pa.ChunkedArray) -> Results:
    premium = risk_premium(*(floats(job.inputs[name]) for name in ("drift", "rate", "asset_vol")))
    return {"credit_spreads": spread_rows(job, job.settings.maturities, debt, status, flags, premium)}
