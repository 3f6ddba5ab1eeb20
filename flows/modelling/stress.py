"""Each bank's headline method, fitted again under each stress scenario."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from flows.common.sql import Query
from flows.modelling import default_risk
from flows.modelling.columns import (
    BASIS_POINTS,
    PERIOD_KEY,
    first_reason,
    flag_labels,
    joined_flags,
    only_where,
    to_table,
)
from flows.modelling.default_risk import DefaultRiskJob
from flows.modelling.model import Model, Results, Units, signature
from flows.settings import Settings
from flows.warehouse.database import Database
from riskmodels.arrays import Floats
from riskmodels.credit import METHODS, DefaultRisk, Shock, equity_cushion, merton_debt, shocked
from riskmodels.status import Status

VERSION = 1


@dataclass(frozen=True)
class StressJob:
    fit: DefaultRiskJob
    shocks: dict[str, Shock]
    maturity: int


def units(settings: Settings) -> Query:
    used = (
        {"scenarios": {name: asdict(scenario.shock) for name, scenario in settings.stress.scenarios.items()}},
        settings.spreads.shown_maturity,
        asdict(settings.default_risk.options),
    )
    has_scenarios = bool(settings.stress.scenarios)
    return Query.from_file(
        "modelling/stress/units", signature=signature(VERSION, used), has_scenarios=has_scenarios
    )


def jobs(database: Database, settings: Settings) -> Iterator[StressJob]:
    shocks = {name: scenario.shock for name, scenario in settings.stress.scenarios.items()}
    for fit in default_risk.jobs(database, settings):
        yield StressJob(fit, shocks, settings.spreads.shown_maturity)


def compute(job: StressJob) -> Results:
    inputs, options, estimate = job.fit.inputs, job.fit.options, METHODS[job.fit.method].estimate
    bank, fit = default_risk.distinct_inputs(inputs)
    base = estimate(bank, options)
    base_spread = _spread_bp(base, job.maturity)
    flags = joined_flags(inputs["flags"], flag_labels(base.flags[fit]))

    def rows(scenario: str, shock: Shock) -> pa.Table:
        stressed = shocked(bank, shock, options)
        risk = estimate(stressed, options)
        status = first_reason(
            inputs["status"], np.where(base.status == Status.OK, risk.status, base.status)[fit]
        )
        ok = pc.equal(status, "ok").to_numpy()
        figures = {
            **{name: getattr(stressed, name) for name in ("equity_value", "equity_vol")},
            **{name: getattr(risk, name) for name in ("rate", "asset_value", "asset_vol", "dd", "pd")},
            "model_spread_bp": _spread_bp(risk, job.maturity),
            "base_model_spread_bp": base_spread,
            "cushion": equity_cushion(stressed, options),
        }
        return to_table(
            {
                **{name: inputs[name] for name in PERIOD_KEY},
                "dd_method": job.fit.method,
                "scenario": scenario,
                **{name: np.where(ok, values[fit], np.nan) for name, values in figures.items()},
                "status": status,
                "flags": only_where(ok, flags),
            }
        )

    return {"stress": pa.concat_tables([rows(name, shock) for name, shock in job.shocks.items()])}


def _spread_bp(risk: DefaultRisk, maturity: int) -> Floats:
    """A method that uses no rate is priced at a rate of zero."""
    debt = merton_debt(
        risk.asset_value, risk.asset_vol, risk.default_point, np.nan_to_num(risk.rate), maturity
    )
    return debt.spread * BASIS_POINTS


MODEL = Model(
    "stress",
    ("stress",),
    ("stress", "default_risk/inputs"),
    jobs,
    compute,
    Units(units, months_in_chunk=10_000, part_column="dd_method"),
)
