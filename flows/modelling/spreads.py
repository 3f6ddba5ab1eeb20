"""Spread curves: from the default-risk fits, and from CDS quotes."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from flows.common.sql import Query
from flows.modelling import quoted_spreads, structural_spreads
from flows.modelling.model import Model, Results, Units, signature
from flows.modelling.spread_rows import SpreadJob
from flows.settings import Settings
from flows.warehouse.database import Database


@dataclass(frozen=True)
class SpreadMethod:
    read: Callable[[Database, Settings, str], SpreadJob]
    compute: Callable[[SpreadJob], Results]
    settings: tuple[str, ...]
    """The starts of the names of the spread settings that it uses."""
    version: int = 1


METHODS = {
    "merton": SpreadMethod(structural_spreads.read, structural_spreads.merton, ("maturities",)),
    "book": SpreadMethod(structural_spreads.read, structural_spreads.merton, ("maturities",)),
    "vasicek": SpreadMethod(
        structural_spreads.read_with_rates, structural_spreads.vasicek, ("maturities", "vasicek_")
    ),
    "first_passage": SpreadMethod(
        structural_spreads.read, structural_spreads.first_passage, ("maturities", "first_passage_")
    ),
    "reduced_form": SpreadMethod(
        quoted_spreads.read, quoted_spreads.reduced_form, ("maturities", "recovery_rate")
    ),
    "calibrated": SpreadMethod(
        quoted_spreads.read_with_peers,
        quoted_spreads.calibrated,
        ("calibrated_", "quote_maturity", "recovery_rate"),
    ),
}


def _signature(method: str, settings: Settings) -> str:
    used = {name: value for name, value in settings.spreads if name.startswith(METHODS[method].settings)}
    if method == "calibrated":
        used |= settings.default_risk.model_dump(include={"naive_debt_vol", "naive_debt_vol_share"})
    return signature(METHODS[method].version, used)


def units(settings: Settings) -> Query:
    # The implied spread comes with the failure probability, and is not stored.
    stored = [name for name in settings.spreads.methods if name in METHODS]
    methods = [{"method": name, "signature": _signature(name, settings)} for name in stored]
    return Query.from_file("modelling/spread_units", methods=methods)


def jobs(database: Database, settings: Settings) -> Iterator[SpreadJob]:
    for method in database.value("select list(distinct part order by part) from $chunk"):
        job = METHODS[method].read(database, settings, method)
        if job.inputs.num_rows:
            yield job


def compute(job: SpreadJob) -> Results:
    return METHODS[job.method].compute(job)


MODEL = Model(
    "credit_spreads", ("credit_spreads", "spread_fits"), jobs, compute, Units(units, months_in_chunk=10_000)
)
