"""`bankrisk explain`: one bank-period's figures, traced to files, lines, settings and code."""

import json
from collections.abc import Iterator
from datetime import date
from typing import Any

from rich.console import RenderableType

from flows.common.sql import Query
from flows.common.terminal import console, percentage, printable, shown, table
from flows.common.workspace import Workspace
from flows.errors import InputError
from flows.warehouse.database import Database
from flows.warehouse.past import open_publication

Row = dict[str, Any]
HEADLINE = (
    *("failure_probability", "failure_grade", "failure_rank", "capital_ratio"),
    *("status", "dd_method", "dd", "pd", "rank", "change", "flags", "spread_method", "spread_bp"),
    *("var_method", "var_99", "es_99", "var_flags", "zone", "z_score", "npl_ratio"),
    *("alert_level", "reviewed_alert_level", "model_alert_level", "data_alert_level"),
)
SECTIONS = (
    *("statements", "failure", "default_risk", "spreads", "capital", "market_risk", "backtests", "ratios"),
    *("alerts", "feeds", "checks"),
)
TABLES = {
    "Failure probability": "fact_failure_risk",
    "Failure drivers": "fact_failure_drivers",
    "Capital stress": "fact_capital_stress",
    "Default risk": "fact_default_risk",
    "Market risk": "fact_market_risk",
    "Alerts": "fact_alerts",
    "Reviews": "fact_reviews",
    "Revisions": "revisions",
}
PLACE_COLUMNS = {"load_id", "row_no", "precedence", "file", "sheet", "line", "bank_id", "date", "days_back"}


def print_explanation(
    workspace: Workspace, bank_id: str, day: date, frequency: str | None, run_id: int | None = None
) -> None:
    with open_publication(workspace, run_id) as marts:
        period = _find_period(marts, bank_id, day, frequency)
        key = {name: period[name] for name in ("bank_id", "frequency", "period_end", "currency")}
        output = console()
        for part in _explanation(marts.with_parameters(**key), period):
            output.print(printable(part) if isinstance(part, str) else part)


def _find_period(marts: Database, bank_id: str, day: date, frequency: str | None) -> Row:
    wanted = {"bank_id": bank_id, "date": day, "frequency": frequency}
    for period in marts.rows(Query.from_file("commands/explain/period", None, **wanted)):
        return period
    span = (
        "select min(period_end) as first, max(period_end) as last from mart.bank_period "
        "where bank_id = $bank_id"
    )
    (known,) = marts.rows(Query(span, wanted))
    if known["first"] is None:
        raise InputError(
            f"No figures are published for a bank with the id {bank_id}. mart.dim_bank lists the ids."
        )
    raise InputError(
        f"{bank_id} has no {frequency or 'period'} that holds {day}. "
        f"Its periods end from {known['first']} to {known['last']}."
    )


def _explanation(marts: Database, period: Row) -> Iterator[RenderableType]:
    runs = marts.rows(Query.from_file("commands/explain/run"))
    if not runs:
        raise InputError("The run behind these figures is no longer on record. Run `bankrisk run` first.")
    run, settings = runs[0], json.loads(runs[0]["settings"])
    state = "" if period["is_complete"] else ", still running"
    yield (
        f"{period['name']} ({period['bank_id']}), {period['label']}{state}. Money is in {period['currency']}."
    )
    # An earlier release may have published these marts, with fewer tables, columns and settings.
    if "failure_probability" in period:
        yield _verdict(period)
    yield (
        f"Published by run {run['run_id']} at {shown(run['started_at'])} UTC, "
        f"with bankrisk {run['code_version']}."
    )
    yield from _section(
        "Headline", [{"figure": n, "value": period[n]} for n in HEADLINE if period.get(n) is not None]
    )
    # Nor does the history keep every mart.
    present = {row["name"] for row in marts.rows("show tables")}
    for title in (title for title, mart in TABLES.items() if mart in present):
        rows = marts.rows(Query.from_file(f"commands/explain/{title.lower().replace(' ', '_')}"))
        yield from _section(title, list(map(_from_and_to, rows)) if title == "Revisions" else rows)
    yield from _section("Own ratios, as last restated", _own_ratios(marts))

    window = {
        "cutoff": min(period["period_end"], run["as_of"]),
        "lookback": max(settings["default_risk"]["vol_window"], settings["market_risk"]["window"]),
        "is_calibrated": period["spread_method"] == "calibrated",
        "cds_months": settings["spreads"]["calibrated_months"],
    }
    distances = {"distances": "fact_default_risk" if "fact_default_risk" in present else "bank_period"}
    inputs = marts.rows(Query.from_file("commands/explain/inputs", distances, **window))
    yield "\nInputs"
    yield from map(_input_line, inputs)
    if run["run_id"] != marts.value("select max(run_id) from mart.runs"):
        yield (
            "A later backfill left this period alone, so its inputs may have changed since. "
            "Run to refresh it."
        )
    files = {
        row["load_id"]: {"file": row["file"], "loaded in run": row["run_id"], "sha256": row["file_hash"]}
        for row in inputs
    }
    yield from _section("Files", [files[load_id] for load_id in sorted(files)])

    yield "\nSettings"
    for section in SECTIONS:
        for name, value in settings.get(section, {}).items():
            yield f"  {section}.{name} = {json.dumps(value, ensure_ascii=False)}"


def _from_and_to(revision: Row) -> Row:
    values = {
        side: revision.get(f"{age}_text") or revision[f"{age}_value"]
        for side, age in (("from", "old"), ("to", "new"))
    }
    return {"run": revision["run"], "figure": revision["figure"], **values, "cause": revision["cause"]}


def _own_ratios(marts: Database) -> list[Row]:
    # The last run decided which columns there are, even if it was a backfill of other periods.
    settings = json.loads(marts.value("select arg_max(settings, run_id) from mart.runs"))
    formulas = settings.get("ratios", {}).get("formulas")
    if not formulas:
        return []
    return [
        {"ratio": name, "value": row[name], "formula": formula}
        | {column: row[column] for column in ("statement_date", "known_on", "flags")}
        for row in marts.rows(Query.from_file("commands/explain/own_ratios"))
        for name, formula in formulas.items()
    ]


def _verdict(period: Row) -> str:
    if period["failure_probability"] is None:
        return f"It has no failure probability: {period['failure_status']}."
    figure, lower, upper = (
        percentage(period[f"failure_{name}"]) for name in ("probability", "lower", "upper")
    )
    reasons = f": {period['failure_reasons']}" if period["failure_reasons"] else ""
    caveat = ""
    if "level_assumed" in (period["failure_flags"] or "") and period["failure_country_rank"]:
        caveat = (
            f"It ranks {period['failure_country_rank']} of {period['n_ranked_in_country']} in its country, "
            "riskiest first. How often banks fail there is only assumed. "
        )
    return (
        f"{caveat}Its probability of failure within a year is {figure} ({lower} to {upper}), "
        f"which is {period['failure_grade']}{reasons}."
    )


def _section(title: str, rows: list[Row]) -> Iterator[RenderableType]:
    if rows:
        yield f"\n{title}"
        yield table(list(rows[0]), [row.values() for row in rows])


def _input_line(row: Row) -> str:
    place = row["file"] + (f", sheet {row['sheet']}" if row["sheet"] else "")
    if row["record"] is None:
        return (
            f"  {row['input']}, {row['date']} to {row['last_date']}: {place}, "
            f"{row['n_rows']:,} rows in lines {row['line']} to {row['last_line']}"
        )
    record = json.loads(row["record"])
    lines_read = json.loads(record.pop("lines_read", None) or "{}")
    values = ", ".join(
        f"{name} {value:.15g}" if isinstance(value, float) else f"{name} {value}"
        for name, value in record.items()
        if value is not None and name not in PLACE_COLUMNS
    )
    sums = "".join(f"\n      {item} = {_sum_of(lines)}" for item, lines in lines_read.items())
    return f"  {row['input']}, {row['date']}: {place}, line {row['line']}\n      {values}{sums}"


def _sum_of(lines: dict[str, float]) -> str:
    terms = (f"{'-' if value < 0 else '+'} {abs(value):,.15g} ({line})" for line, value in lines.items())
    return " ".join(terms).removeprefix("+ ")
