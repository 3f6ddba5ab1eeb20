"""The spread methods that are stored, and the work of each."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from flows.common.sql import Query
from flows.modelling.model import Model, Results, Units, signature
from flows.modelling.spreads import quoted, structural
from flows.modelling.spreads.rows import SpreadJob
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
    "merton": SpreadMethod(structural.read, structural.merton, ("maturities",)),
    "book": SpreadMethod(structural.read, structural.merton, ("maturities",)),
    "vasicek": SpreadMethod(structural.read_with_rates, structural.vasicek, ("maturities", "vasicek_")),
    "first_passage": SpreadMethod(
        structural.read, structural.first_passage, ("maturities", "first_passage_")
    ),
    "reduced_form": SpreadMethod(quoted.read, quoted.reduced_form, ("maturities", "recovery_rate")),
    "calibrated": SpreadMethod(
        quoted.read_with_peers,
        quoted.calibrated,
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
    return Query.from_file("modelling/spreads/units", methods=methods)


def jobs(database: Database, settings: Settings) -> Iterator[SpreadJob]:
    for method in database.value("select list(distinct part order by part) from $chunk"):
        job = METHODS[method].read(database, settings, method)
        if job.inputs.num_rows:
            yield job


def compute(job: SpreadJob) -> Results:
    return METHODS[job.method].compute(job)


MODEL = Model(
    "credit_spreads",
    ("credit_spreads", "spread_fits"),
    ("spreads",),
    jobs,
    compute,
    Units(units, months_in_chunk=10_000),
)
