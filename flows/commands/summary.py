"""The few lines that end a run, read back from what it published."""

import io
import json
from collections.abc import Iterator
from typing import Any

from rich.console import Console, Group, RenderableType

from flows.common.sql import Query
from flows.common.terminal import LOG_WIDTH, percentage, printable, table
from flows.common.workspace import Workspace
from flows.warehouse.database import Database
from flows.warehouse.reader import open_marts

ASSUMED = "level_assumed"


def run_summary(workspace: Workspace) -> Group:
    with open_marts(workspace) as marts:
        parts = [*_loading(marts), "", *_riskiest(marts), *_gaps(marts)]
        postgres = json.loads(marts.value("select arg_max(settings, run_id) from mart.runs"))["postgres"]
    parts += ["", f"Report:  {workspace.report}"]
    parts += [f"Marts:   {workspace.marts}", f"Parquet: {workspace.published / 'parquet'}"]
    # Where the copy is optional, a run also publishes without it, and then warns.
    if postgres["url"] and postgres["required"]:
        parts.append(f"PostgreSQL: {postgres['url']}, schema {postgres['schema_name']}")
    return Group(*(printable(part) if isinstance(part, str) else part for part in parts))


def summary_without_banks(workspace: Workspace) -> str:
    """Only counts of rows, for a place that others may read."""
    with open_marts(workspace) as marts:
        (run,) = marts.rows(Query.from_file("commands/run_totals"))
    return "\n\n".join([*_totals(run), "The report has the rest. runs.details_in_prefect shows it here."])


def summary_markdown(workspace: Workspace) -> str:
    """The whole summary as an indented block, in which no text from the feeds can act as markup."""
    plain = Console(file=io.StringIO(), width=LOG_WIDTH, soft_wrap=True, color_system=None)
    with plain.capture() as capture:
        plain.print(run_summary(workspace))
    return "\n".join(f"    {line}".rstrip() for line in capture.get().splitlines())


def _totals(run: dict[str, Any]) -> Iterator[str]:
    yield f"Published run {run['run_id']}, as of {run['as_of']}."
    yield (
        f"Loaded {run['n_read']:,} rows from {run['n_files']:,} new or changed files: "
        f"{run['n_accepted']:,} accepted, {run['n_quarantined']:,} quarantined, "
        f"{run['n_duplicate']:,} duplicate, {run['n_superseded']:,} superseded."
    )


def _loading(marts: Database) -> Iterator[str]:
    (run,) = marts.rows(Query.from_file("commands/run_totals"))
    yield from _totals(run)
    for file in marts.rows(Query.from_file("commands/withdrawn_files", run_id=run["run_id"])):
        yield f"Rows withdrawn with {file['file']}: {file['n_withdrawn']:,}."
    if run["n_revisions"]:
        yield f"Published figures that changed: {run['n_revisions']:,}. mart.revisions gives the causes."
    if run["n_in_quarantine"]:
        yield f"Rows in quarantine: {run['n_in_quarantine']:,}. mart.quarantine gives the reasons."
    if findings := marts.rows(Query.from_file("commands/finding_counts")):
        counts = ", ".join(f"{row['n']:,} {row['check_name']}" for row in findings)
        yield f"Flagged in mart.data_quality: {counts}."


def _riskiest(marts: Database) -> Iterator[RenderableType]:
    banks = marts.rows(Query.from_file("commands/riskiest_banks"))
    if not banks:
        yield "No open bank has a failure probability. It needs assets and equity, or half a year of prices."
        return
    yield (
        f"Riskiest banks in the {banks[0]['frequency']} to {banks[0]['period_end']}, "
        "by their probability of failure within a year:"
    )
    is_assumed = any(ASSUMED in (bank["failure_flags"] or "") for bank in banks)
    if is_assumed:
        yield "How often banks fail there is only assumed, so go by each bank's rank in its country."
    yield table(
        [
            "bank",
            "name",
            *["rank"] * is_assumed,
            "failure",
            "grade",
            "alert",
            "dd",
            "pd",
            "method",
            "VaR 99%",
        ],
        [
            (
                bank["bank_id"],
                bank["name"],
                *[f"{bank['failure_country_rank']} of {bank['n_ranked_in_country']}"] * is_assumed,
                percentage(bank["failure_probability"]),
                bank["failure_grade"],
                bank["alert_level"],
                _figure(bank["dd"], ".2f"),
                None if bank["pd"] is None or bank["dd_method"] == "book" else percentage(bank["pd"]),
                None if bank["dd"] is None else bank["dd_method"],
                _figure(bank["var_99"], ".1%"),
            )
            for bank in banks
        ],
    )
    for bank in banks:
        flags = sorted(
            {flag for name in ("failure_flags", "flags") for flag in (bank[name] or "").split(",") if flag}
        )
        notes = [bank["failure_reasons"], flags and f"flagged {', '.join(flags)}"]
        if any(notes):
            yield f"{bank['bank_id']}: {'; '.join(filter(None, notes))}."


def _figure(value: float | None, spec: str) -> str | None:
    return None if value is None else format(value, spec)


def _gaps(marts: Database) -> Iterator[str]:
    for row in marts.rows(Query.from_file("commands/missing_methods")):
        yield f"No distance to default by {row['methods']}: the status is mostly {row['status']}."
