"""Each bank's failure probability, its drivers and the spread that it implies.

A country's level reads all of its past, and the whole takes a few passes over the rows. So nothing is stored:
like the core tables, each run makes these anew.
"""

import hashlib
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from flows.common.graph import sql_graph
from flows.common.sql import Query
from flows.common.workspace import Workspace
from flows.errors import InputError
from flows.modelling.columns import BASIS_POINTS, days, floats, name_codes, only_where, to_table
from flows.settings import Settings
from flows.settings.failure import FailureSettings
from flows.warehouse.core import build_table
from flows.warehouse.database import Database
from riskmodels.arrays import Floats
from riskmodels.credit import reduced_form_debt
from riskmodels.failure import (
    BASES,
    DRIVERS,
    GRADES,
    FailureModel,
    History,
    Panel,
    failure_risk,
    grade,
    model_from_toml,
    model_to_toml,
    shipped_model,
)

INPUTS, RESULTS = (sql_graph().nodes[f"risk.{name}"] for name in ("failure_inputs", "failure_risk"))
YEARS = ("1", "2", "3")
DEBT_FIGURES = ("pd", "survival", "debt_value", "expected_loss", "hazard_rate")


def chosen_model(workspace: Workspace, settings: FailureSettings) -> FailureModel:
    """The model that the settings select. A digest after its name tells apart two fits of one name."""
    try:
        model = (
            model_from_toml((workspace.root / settings.model).read_text(encoding="utf-8-sig"))
            if settings.model
            else shipped_model()
        )
    except (OSError, ValueError) as error:
        cause = error.strerror if isinstance(error, OSError) else error
        raise InputError(
            f"failure.model names {settings.model}, which cannot be used: {cause}. "
            "Write one with `bankrisk fit`, or remove the setting to use the shipped model."
        ) from error
    return replace(
        model, name=f"{model.name} {hashlib.sha256(model_to_toml(model).encode()).hexdigest()[:6]}"
    )


def build_failure_risk(database: Database, settings: Settings, model: FailureModel) -> None:
    """Make `risk.failure_risk`, with one wide row for each bank and period."""
    build_table(database, INPUTS)
    read = (*DRIVERS, "country", "cutoff", "failed_on", "years", "total_liabilities", "rate")
    inputs = database.table(f"select {', '.join(read)} from {INPUTS.name}")
    risk = failure_risk(
        model,
        {name: floats(inputs[name]) for name in DRIVERS},
        _panel(inputs),
        long_run_rate=_long_run_rates(inputs["country"], settings.failure, model),
        is_anchored=settings.failure.is_anchored,
        learns_from_failures=settings.failure.learns_from_failures,
        confidence=settings.failure.confidence,
    )
    terms = {"recovery_rate": settings.spreads.recovery_rate, "maturity": settings.spreads.quote_maturity}
    debt = reduced_form_debt(
        model.spread.spread(risk.probability, **terms),
        face_value=floats(inputs["total_liabilities"]),
        rate=floats(inputs["rate"]),
        **terms,
    )
    figures = {
        **{
            f"{name}_{years}": row
            for name in ("probability", "lower", "upper")
            for years, row in zip(YEARS, getattr(risk, name), strict=True)
        },
        **{f"grade_{years}": _grades(row) for years, row in zip(YEARS, risk.probability, strict=True)},
        "statements_probability": risk.by_statements_alone,
        "basis_no": risk.basis_no,
        **{f"by_{name}": part for name, part in risk.contributions.items()},
        **{f"implied_{name}": getattr(debt, name) for name in DEBT_FIGURES},
        "implied_spread_bp": debt.spread * BASIS_POINTS,
    }
    build_table(
        database,
        RESULTS,
        figures=to_table(figures),
        model=model.name,
        bases=BASES[1:],
        vintages=[model.vintage(basis) for basis in BASES[1:]],
        least_explained=GRADES["moderate"],
    )


def read_history(database: Database, name: str) -> History:
    """A workspace's quarter ends, as a fit needs them. Its core tables must have been built by quarter."""
    build_table(database, INPUTS)
    rows = database.table(Query.from_file("commands/fit_history"))
    if not rows.num_rows:
        raise InputError(f"{name} has no open bank with a figure at any quarter's end. Leave it out.")
    return History(
        name,
        {driver: floats(rows[driver]) for driver in DRIVERS},
        _panel(rows),
        bank=name_codes(rows["bank_id"]),
        known_until=database.value("select as_of from core.as_of_date"),
        exists=rows["is_known_to_exist"].to_numpy(),
        spread=floats(rows["cds_bp"]) / BASIS_POINTS,
    )


def _grades(probability: Floats) -> pa.Array:
    return only_where(np.isfinite(probability), pa.array(grade(probability)))


def _panel(inputs: pa.Table) -> Panel:
    country = name_codes(inputs["country"].fill_null(""))
    return Panel(country, days(inputs["cutoff"]), days(inputs["failed_on"]), floats(inputs["years"]))


def _long_run_rates(countries: pa.ChunkedArray, settings: FailureSettings, model: FailureModel) -> Floats:
    named = pa.array(list(settings.long_run_rate_by_country), pa.string())
    rates = np.array(
        [*settings.long_run_rate_by_country.values(), settings.long_run_rate or model.long_run_rate]
    )
    return np.asarray(rates[pc.index_in(countries, named).fill_null(-1).to_numpy()])
