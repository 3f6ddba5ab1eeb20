"""The four principal-component indexes of Khan, Fraz, Khalid and Zahra (2024)."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from flows.common.sql import Query
from flows.modelling.columns import days, floats, to_table
from flows.modelling.model import Model, Results
from flows.modelling.studies.rows import Row, Texts, as_results, outcome, texts
from flows.settings import Settings
from flows.warehouse.database import Database
from riskmodels.arrays import Booleans, Floats
from riskmodels.panel.indexes import PrincipalIndex, principal_index

# An index rises with the first of its ratios that the feeds supply, or falls with it if that is INVERSE.
INDEXES = {
    "liquidity_index": ("cash_to_assets", "investments_to_assets", "loans_to_deposits", "deposits_to_assets"),
    "profitability_index": (
        "roa",
        "roe",
        "net_interest_margin",
        "spread_ratio",
        "non_interest_income_to_assets",
    ),
    "turnover_index": ("revenue_to_assets", "working_capital_to_revenue"),
    "leverage_index": (
        "liabilities_to_assets",
        "equity_to_assets",
        "deposits_to_equity",
        "short_term_liabilities_to_assets",
    ),
}
INVERSE = ("loans_to_deposits", "working_capital_to_revenue", "equity_to_assets")


@dataclass(frozen=True)
class IndexJob:
    banks: Texts
    statement_dates: NDArray[np.datetime64]
    is_going_concern: Booleans
    ratios: dict[str, Floats]


def jobs(database: Database, settings: Settings) -> Iterator[IndexJob]:
    rows = database.table(Query.from_file("modelling/studies/index_inputs"))
    yield IndexJob(
        texts(rows["bank_id"]),
        days(rows["statement_date"]),
        np.array(rows["is_going_concern"].to_pylist(), dtype=np.bool_),
        {name: floats(rows[name]) for names in INDEXES.values() for name in names},
    )


def compute(job: IndexJob) -> Results:
    fits = {
        name: principal_index(
            {ratio: job.ratios[ratio][job.is_going_concern] for ratio in ratios}, inverse=INVERSE
        )
        for name, ratios in INDEXES.items()
    }
    scores = {name: _scores(fit, job) for name, fit in fits.items()}
    return {
        "bank_indexes": to_table({"bank_id": job.banks, "statement_date": job.statement_dates, **scores}),
        **as_results({"index_loadings": (row for name, fit in fits.items() for row in _loadings(name, fit))}),
    }


def _scores(fit: PrincipalIndex, job: IndexJob) -> Floats:
    if fit.refusal:
        return np.full(job.banks.size, np.nan)
    parts = [part.weight * (job.ratios[part.name] - part.mean) / part.sd for part in fit.loadings]
    return np.asarray(np.sum(parts, axis=0))


def _loadings(name: str, fit: PrincipalIndex) -> Iterator[Row]:
    dropped = {each.name: each for each in fit.dropped}
    loadings = {each.name: each for each in fit.loadings}
    for ratio in INDEXES[name]:
        row: Row = {
            "index_name": name,
            "ratio": ratio,
            "n_obs": fit.n_obs,
            "explained_share": fit.explained_share,
        }
        if part := loadings.get(ratio):
            row |= {"loading": part.loading, "weight": part.weight, "mean": part.mean, "sd": part.sd}
        yield row | outcome(dropped.get(ratio) or fit.refusal)


MODEL = Model("indexes", ("bank_indexes", "index_loadings"), ("studies/index_inputs",), jobs, compute)
