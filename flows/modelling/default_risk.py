"""Distance to default for each bank, period and method."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from flows.modelling.columns import (
    PERIOD_KEY,
    enum_labels,
    flag_labels,
    floats,
    joined_flags,
    only_where,
    padded,
    to_table,
)
from flows.modelling.model import Model, Results
from flows.settings import Settings
from flows.settings.credit import DefaultRiskSettings
from flows.warehouse.database import Database
from flows.warehouse.sql import Query
from riskmodels.credit import METHODS, BankInputs, Input
from riskmodels.status import Status


@dataclass(frozen=True)
class DefaultRiskJob:
    method: str
    inputs: pa.Table
    settings: DefaultRiskSettings


def jobs(database: Database, settings: Settings) -> Iterator[DefaultRiskJob]:
    for method in settings.default_risk.methods:
        needs = METHODS[method].needs
        basis = "market" if Input.EQUITY in needs else "book"
        query = Query.from_file("models/default_risk_inputs", basis=basis, needs_rate=Input.RATE in needs)
        yield DefaultRiskJob(method, database.table(query), settings.default_risk)


def compute(job: DefaultRiskJob) -> Results:
    inputs = job.inputs
    risk = METHODS[job.method].estimate(_bank_inputs(inputs, job.settings), job.settings.options)
    # A missing or stale input explains more than whatever the model made of it.
    status = pc.if_else(pc.equal(inputs["status"], "ok"), enum_labels(risk.status, Status), inputs["status"])
    ok = pc.equal(status, "ok").to_numpy()
    figures = {name: getattr(risk, name) for name in ("asset_value", "asset_vol", "dd", "pd", "pd_logit")}
    copied = (*PERIOD_KEY, "as_of_date", "statement_date", "equity_value", "equity_vol")
    rows = to_table(
        {
            **{name: inputs[name] for name in copied},
            "method": job.method,
            "default_point": risk.default_point,
            "rate": risk.rate,
            **{name: np.where(ok, values, np.nan) for name, values in {**figures, **risk.extras}.items()},
            "status": status,
            "flags": only_where(ok, joined_flags(inputs["flags"], flag_labels(risk.flags))),
        }
    )
    return {"default_risk": rows}


def _bank_inputs(inputs: pa.Table, settings: DefaultRiskSettings) -> BankInputs:
    assumed_vol = [settings.book_asset_vol.get(bank_id, np.nan) for bank_id in inputs["bank_id"].to_pylist()]
    return BankInputs(
        total_liabilities=floats(inputs["total_liabilities"]),
        rate=floats(inputs["rate"]),
        equity_value=floats(inputs["equity_value"]),
        equity_vol=floats(inputs["equity_vol"]),
        equity_return=floats(inputs["equity_return"]),
        short_term_liabilities=floats(inputs["short_term_liabilities"]),
        long_term_liabilities=floats(inputs["long_term_liabilities"]),
        total_assets=floats(inputs["total_assets"]),
        yearly_assets=padded(inputs["yearly_assets"], settings.book_years),
        assumed_asset_vol=np.array(assumed_vol),
    )


MODEL = Model("default_risk", ("default_risk",), jobs, compute)
