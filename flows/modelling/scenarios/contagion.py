"""Who falls with each bank, sector by sector."""

from collections.abc import Iterator
from itertools import groupby
from typing import Any

import numpy as np
import pyarrow as pa

from flows.common.graph import sql_graph
from flows.settings import Settings
from flows.warehouse.core import build_table
from flows.warehouse.database import Database
from riskmodels.scenarios import Exposures, cascades, maximum_entropy
from riskmodels.scenarios.contagion import Claims

Row = dict[str, Any]
BANKS, RESULTS = (sql_graph().nodes[f"risk.{name}"] for name in ("contagion_banks", "contagion"))
MOST_NAMED = 20
SCHEMA = pa.schema(
    [
        ("bank_id", pa.string()),
        *((name, pa.int32()) for name in ("n_failed", "rounds")),
        *((name, pa.float64()) for name in ("assets_failed", "capital_lost", "capital_lost_share")),
        ("failed_banks", pa.list_(pa.string())),
    ]
)


def build_contagion(database: Database, settings: Settings) -> None:
    build_table(database, BANKS)
    rows: list[Row] = []
    for _, members in groupby(
        database.rows(f"from {BANKS.name}"), lambda row: (row["country"], row["currency"])
    ):
        banks = list(members)
        rows += _cascades(banks, _claims(database, banks), settings.sector.loss_given_default)
    build_table(database, RESULTS, cascades=pa.Table.from_pylist(rows, SCHEMA))


def _claims(database: Database, banks: list[Row]) -> Claims:
    if banks[0]["is_estimated"]:
        totals = ([bank[f"interbank_{side}"] or 0 for bank in banks] for side in ("assets", "liabilities"))
        return maximum_entropy(*totals)
    places = pa.table({"bank_id": [bank["bank_id"] for bank in banks], "place": range(len(banks))})
    known = database.with_parameters(places=places).table(
        """select lenders.place as lender, borrowers.place as borrower, amount
        from core.exposures
        inner join $places as lenders using (bank_id)
        inner join $places as borrowers on borrower_id = borrowers.bank_id
        order by all"""
    )
    lender, borrower, amount = (column.to_numpy() for column in known.columns)
    return Exposures(lender, borrower, amount, len(banks))


def _cascades(banks: list[Row], claims: Claims, loss_given_default: float) -> Iterator[Row]:
    assets = np.array([bank["total_assets"] for bank in banks])
    capital = np.maximum([bank["capital_to_lose"] for bank in banks], 0)
    all_capital = capital.sum()
    for bank, own, cascade in zip(banks, capital, cascades(claims, capital, loss_given_default), strict=True):
        if bank["status"] == "ok":
            yield {
                "bank_id": bank["bank_id"],
                "n_failed": len(cascade.failed),
                "rounds": cascade.rounds,
                "assets_failed": assets[cascade.failed].sum(),
                "capital_lost": cascade.capital_lost,
                "capital_lost_share": cascade.capital_lost / (all_capital - own)
                if all_capital > own
                else None,
                "failed_banks": [banks[place]["bank_id"] for place in cascade.failed[:MOST_NAMED]],
            }
