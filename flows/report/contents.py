"""What the report shows, read from the marts."""

import json
from dataclasses import dataclass
from typing import Any

import pyarrow as pa

from flows.common.sql import SQL_ROOT, Query
from flows.warehouse.database import Database

# The budget of rows, which bounds the page's size and the time to write it. docs/report.md gives the rules.
LIMITS = {
    # The whole histories of the banks that matter: their rows in all tables, and in bank_period alone.
    "most_detail_rows": 1_800_000,
    "most_detail_periods": 150_000,
    "first_of_each_kind": 25,
    # Every bank in the periods nearest the opening one, and the head of the other periods' watchlists.
    "most_whole_period_rows": 30_000,
    "most_watchlist_rows": 36_000,
    # Spread curves, in bank-periods.
    "most_curves": 6_000,
    "most_curves_read": 60_000,
    # Stressed capital and the drivers of failure, in bank-periods; the other periods' largest shortfalls.
    "most_near_rows": 16_000,
    "most_breaches": 25,
    "fewest_peers": 3,
    "most_plain_rows": 100,
    "most_examples": 50,
    "most_questions": 200,
    "most_reviews": 5,
    "most_falls": 3,
    "most_failures": 8,
    "run_up_years": 3,
}


@dataclass(frozen=True)
class Contents:
    facts: dict[str, Any]
    """The run, its settings, the period and VaR that the report opens on, and its limits."""
    tables: dict[str, pa.Table]
    """One for each file in `sql/report/tables/`."""
    plain_watchlist: list[dict[str, Any]]


def read_contents(marts: Database) -> Contents:
    (facts,) = marts.rows(_query("run"))
    all_settings = json.loads(facts["settings"])
    settings = facts["settings"] = _shown_settings(all_settings)
    facts["failure_confidence"] = all_settings["failure"]["confidence"]
    choice = marts.rows(_query("daily_var_choice", **facts, **settings["market_risk"]))
    for name in ("method", "confidence"):
        facts[f"var_{name}"] = choice[0][name] if choice else None
    facts |= LIMITS

    known = _choose_rows(marts, facts)
    facts["watchlist_length"] = known["watchlist_length"]
    paths = sorted((SQL_ROOT / "report" / "tables").glob("*.sql"))
    tables = {path.stem: marts.table(_query(f"tables/{path.stem}", **known)) for path in paths}
    return Contents(facts, tables, marts.rows(_query("plain_watchlist", **facts)))


def _choose_rows(marts: Database, facts: dict[str, Any]) -> dict[str, Any]:
    """The facts and the result of each file in `sql/report/steps/`, which later queries read by its name."""
    known = facts | {
        "n_methods": len(facts["settings"]["default_risk"]["methods"]),
        "test_size": facts["settings"]["backtests"]["test_size"],
        "n_scenarios": len(facts["settings"]["stress"]["scenarios"]),
    }

    def take(*steps: str) -> None:
        for step in steps:
            known[step] = marts.table(_query(f"steps/{step}", **known))

    take("backtests", "tallies", "period_sizes", "bank_spans", "detailed_banks", "current_banks")
    known["watchlist_length"] = max(1, facts["most_watchlist_rows"] // max(1, len(known["period_sizes"])))
    take("held_rows", "curve_periods", "held_curves", "near_periods", "explained_rows")
    known["curve_dates"] = known["held_curves"]["period_end"].unique().to_pylist()
    return known


def _query(name: str, **parameters: object) -> Query:
    return Query.from_file(f"report/{name}", None, **parameters)


def _shown_settings(settings: dict[str, Any]) -> dict[str, Any]:
    """The report is passed around, so it carries no address or path from the settings."""
    return {
        name: settings[name]
        for name in ("default_risk", "market_risk", "backtests", "alerts", "stress", "capital")
    }
