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
    CORRECTIONS,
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
from riskmodels.failure.drivers import RANK, TRAVELLING_RANKS
from riskmodels.failure.model_file import SHIPPED
from riskmodels.failure.readings import peer_medians

INPUTS, RESULTS = (sql_graph().nodes[f"risk.{name}"] for name in ("failure_inputs", "failure_risk"))
PANEL_COLUMNS = ("country", "frequency", "period_end", "cutoff", "failed_on", "is_open", "years")
YEARS = ("1", "2", "3")
DEBT_FIGURES = ("pd", "survival", "debt_value", "expected_loss", "hazard_rate")


def chosen_model(workspace: Workspace, all_settings: Settings) -> FailureModel:
    """The model that the settings select. A digest after its name tells apart two fits of one name."""
    settings = all_settings.failure
    try:
        if settings.model is None:
            model = shipped_model()
        elif settings.model in SHIPPED and not (workspace.root / settings.model).is_file():
            model = shipped_model(settings.model)
        else:
            model = model_from_toml((workspace.root / settings.model).read_text(encoding="utf-8-sig"))
    except (OSError, ValueError) as error:
        cause = error.strerror if isinstance(error, OSError) else error
        raise InputError(
            f"failure.model names {settings.model}, which cannot be used: {cause}. "
            "Write one with `bankrisk fit`, or remove the setting to use the shipped model."
        ) from error
    for driver in model.statements.curves:
        if driver.startswith(RANK) and driver not in all_settings.declarations.further_drivers:
            raise InputError(
                f"The model {settings.model} ranks banks by {driver.removeprefix(RANK)}, and the settings "
                "declare no ratio or number of that name. Declare it as the workspace of the fit did."
            )
    return replace(
        model, name=f"{model.name} {hashlib.sha256(model_to_toml(model).encode()).hexdigest()[:6]}"
    )


def build_failure_risk(database: Database, settings: Settings, model: FailureModel) -> None:
    """Make `risk.failure_risk`, with one wide row for each bank and period."""
    build_table(database, INPUTS)
    further = database.declarations.further_drivers
    given = [name for name in _given(database) if name not in further or name in model.statements.curves]
    read = (*given, *PANEL_COLUMNS, "total_liabilities", "rate")
    inputs = database.table(f"select {', '.join(read)} from {INPUTS.name}")
    panel = _panel(inputs)
    risk = failure_risk(
        model,
        {name: floats(inputs[name]) for name in given},
        panel,
        long_run_rate=_long_run_rates(inputs["country"], settings.failure),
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
    ranks, unknown = (*TRAVELLING_RANKS, *further), np.full(inputs.num_rows, np.nan)
    parts = ("statements_floor", *ranks)
    figures = {
        **{
            f"{name}_{years}": row
            for name in ("probability", "lower", "upper")
            for years, row in zip(YEARS, getattr(risk, name), strict=True)
        },
        **{f"grade_{years}": _grades(row) for years, row in zip(YEARS, risk.probability, strict=True)},
        "statements_probability": risk.by_statements_alone,
        "basis_no": risk.basis_no,
        "is_level_assumed": risk.is_level_assumed,
        "anchor_shift": risk.anchor_shift,
        **{f"by_{name}": part for name, part in (dict.fromkeys(parts, unknown) | risk.contributions).items()},
        **{f"read_{name}": risk.values.get(name, unknown) for name in (*DRIVERS, *ranks)},
        **{f"usual_{name}": peer_medians(floats(inputs[name]), panel) for name in DRIVERS},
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
        home=list(model.countries.home) if model.countries else [],
        vintage_abroad=model.sources["countries"].vintage if model.countries else None,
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
        {driver: floats(rows[driver]) for driver in _given(database)},
        _panel(rows),
        bank=name_codes(rows["bank_id"]),
        known_until=database.value("select as_of from core.as_of_date"),
        exists=rows["is_known_to_exist"].to_numpy(),
        spread=floats(rows["cds_bp"]) / BASIS_POINTS,
    )


def _grades(probability: Floats) -> pa.Array:
    return only_where(np.isfinite(probability), pa.array(grade(probability)))


def _given(database: Database) -> tuple[str, ...]:
    return (*DRIVERS, *CORRECTIONS, *database.declarations.further_drivers)


def _panel(inputs: pa.Table) -> Panel:
    countries = inputs["country"].fill_null("")
    country = name_codes(countries)
    period = days(inputs["period_end"]).astype(np.int64) * 3 + name_codes(inputs["frequency"])
    _, group = np.unique(period * (country.max() + 1) + country, return_inverse=True)
    return Panel(
        country,
        days(inputs["cutoff"]),
        days(inputs["failed_on"]),
        floats(inputs["years"]),
        names=tuple(sorted(pc.unique(countries).to_pylist())),
        peers=np.where(inputs["is_open"].to_numpy(), group, -1),
    )


def _long_run_rates(countries: pa.ChunkedArray, settings: FailureSettings) -> Floats:
    """NaN where the user gives none."""
    named = pa.array(list(settings.long_run_rate_by_country), pa.string())
    rates = np.array([*settings.long_run_rate_by_country.values(), settings.long_run_rate or np.nan])
    return np.asarray(rates[pc.index_in(countries, named).fill_null(-1).to_numpy()])
