"""Distance to default for each bank, period and method."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass, fields

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from flows.common.sql import Query
from flows.modelling.columns import (
    PERIOD_KEY,
    first_reason,
    flag_labels,
    floats,
    joined_flags,
    only_where,
    padded,
    to_table,
)
from flows.modelling.model import Model, Results, Units, signature
from flows.settings import Settings
from flows.warehouse.database import Database
from riskmodels.arrays import Integers
from riskmodels.credit import METHODS, BankInputs, CreditOptions


@dataclass(frozen=True)
class DefaultRiskJob:
    method: str
    inputs: pa.Table
    options: CreditOptions


def _signature(method: str, options: CreditOptions) -> str:
    of_others = tuple(f"{other}_" for other in METHODS if other != method)
    used = {name: value for name, value in asdict(options).items() if not name.startswith(of_others)}
    return signature(METHODS[method].version, used)


def units(settings: Settings) -> Query:
    methods = [
        needs | {"signature": _signature(str(needs["method"]), settings.default_risk.options)}
        for needs in settings.default_risk.needs
    ]
    return Query.from_file("modelling/default_risk/units", methods=methods)


def jobs(database: Database, settings: Settings) -> Iterator[DefaultRiskJob]:
    needs = {str(one["method"]): one for one in settings.default_risk.needs}
    for method in database.value("select list(distinct part order by part) from $chunk"):
        inputs = database.table(Query.from_file("modelling/default_risk/inputs", None, **needs[method]))
        yield DefaultRiskJob(method, inputs, settings.default_risk.options)


def compute(job: DefaultRiskJob) -> Results:
    inputs = job.inputs
    bank, fit = distinct_inputs(inputs)
    risk = METHODS[job.method].estimate(bank, job.options)
    status = first_reason(inputs["status"], risk.status[fit])
    ok = pc.equal(status, "ok").to_numpy()
    figures = {name: getattr(risk, name) for name in ("asset_value", "asset_vol", "dd", "pd", "pd_logit")}
    copied = (*PERIOD_KEY, "as_of_date", "statement_date", "equity_value", "equity_vol")
    rows = to_table(
        {
            **{name: inputs[name] for name in copied},
            "method": job.method,
            "default_point": risk.default_point[fit],
            "rate": risk.rate[fit],
            **{
                name: np.where(ok, values[fit], np.nan)
                for name, values in (figures | dict(risk.extras)).items()
            },
            "status": status,
            "flags": only_where(ok, joined_flags(inputs["flags"], flag_labels(risk.flags[fit]))),
        }
    )
    return {"default_risk": rows}


def distinct_inputs(inputs: pa.Table) -> tuple[BankInputs, Integers]:
    """The inputs of each distinct fit, and which of those fits each row takes."""
    _, fitted_rows, fit = np.unique(inputs["fit_no"].to_numpy(), return_index=True, return_inverse=True)
    return _bank_inputs(inputs.take(fitted_rows)), fit


def _bank_inputs(inputs: pa.Table) -> BankInputs:
    columns = {field.name: inputs[field.name] for field in fields(BankInputs)}
    return BankInputs(
        **{
            name: (padded if pa.types.is_list(column.type) else floats)(column)
            for name, column in columns.items()
        }
    )


MODEL = Model(
    "default_risk",
    ("default_risk",),
    ("default_risk",),
    jobs,
    compute,
    # Ranks and peers read other banks, and a year's change or a calibration reads earlier periods.
    Units(units, months_in_chunk=5000, backfill_months=24, backfills_all_subjects=True),
)
