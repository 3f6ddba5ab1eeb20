"""Spread curves from the default-risk fits."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from flows.modelling.columns import PERIOD_KEY, floats, to_table
from flows.modelling.model import Model, Results, Units, signature
from flows.settings import Settings
from flows.warehouse.database import Database
from flows.warehouse.sql import Query
from riskmodels.credit import merton_debt, risk_premium

BASIS_POINTS = 10_000
VERSION = 1


@dataclass(frozen=True)
class SpreadJob:
    fits: pa.Table
    maturities: list[int]
    drift: float | None


def units(settings: Settings) -> Query:
    return Query.from_file("models/spread_units", signature=signature(VERSION, settings.spreads.maturities))


def jobs(database: Database, settings: Settings) -> Iterator[SpreadJob]:
    fits = database.table(Query.from_file("models/spread_inputs"))
    yield SpreadJob(fits, settings.spreads.maturities, settings.default_risk.drift)


def compute(job: SpreadJob) -> Results:
    fits = job.fits.take(np.repeat(np.arange(job.fits.num_rows), len(job.maturities)))
    maturity = np.tile(job.maturities, job.fits.num_rows)
    asset_vol, rate = floats(fits["asset_vol"]), floats(fits["rate"])
    debt = merton_debt(floats(fits["asset_value"]), asset_vol, floats(fits["default_point"]), rate, maturity)
    rows = to_table(
        {
            **{name: fits[name] for name in (*PERIOD_KEY, "method", "status", "flags")},
            "maturity_years": maturity,
            "pd": debt.pd,
            "survival": debt.survival,
            "debt_value": debt.debt_value,
            "spread_bp": debt.spread * BASIS_POINTS,
            "expected_loss": debt.expected_loss,
            "recovery_rate": debt.recovery_rate,
            "hazard_rate": debt.hazard_rate,
            "risk_premium": risk_premium(np.nan if job.drift is None else job.drift, rate, asset_vol),
        }
    )
    return {"credit_spreads": rows}


MODEL = Model("credit_spreads", ("credit_spreads",), jobs, compute, Units(units, months_in_chunk=10_000))
