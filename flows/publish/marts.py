"""Building the marts in a new database file, typed and commented from the catalog."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import date
from pathlib import Path

import duckdb

from flows.common.graph import in_order, sql_graph
from flows.common.marts import Mart, marts
from flows.common.progress import in_steps
from flows.common.sql import Query, identifier, literal, read_sql
from flows.publish.plan import RECORDS_OF_THE_RUN, PublicationPlan
from flows.warehouse.database import Database
from flows.warehouse.detour import writable_path


@contextmanager
def attached_marts(database: Database, path: Path, plan: PublicationPlan) -> Iterator[None]:
    """Make the schema `mart` of a new file at `path` visible beside the warehouse."""
    if plan.is_patch and plan.previous:
        shutil.copyfile(plan.previous.folder / path.name, path)
    with writable_path(path) as writable:
        # DuckDB 1.x, which BI drivers embed, cannot open a file in the default format.
        # An unfinished file is thrown away, so it needs no log.
        options = "storage_version 'v1.0.0', recovery_mode 'no_wal_writes'"
        database.execute(f"attach {literal(writable)} as publication ({options})")
        try:
            database.execute("create schema if not exists publication.mart")
            database.execute("set search_path = 'warehouse.main,publication.mart'")
            yield
            # Closing would also write everything out, but would not report a failure to.
            database.execute("checkpoint publication")
        finally:
            with suppress(duckdb.Error):
                database.execute("reset search_path")
                database.execute("detach publication")


def build_marts(database: Database, plan: PublicationPlan) -> None:
    """A mart's SELECT may use `$patch_from` to skip work on the rows that will be kept."""
    database = database.with_parameters(passed_audits=[], patch_from=plan.patch_from or date.min)
    cost, graph = database.cost_of_reading(), sql_graph()
    due = {mart.table: mart for mart in marts() if not plan.keeps(mart)}
    costs = {table: cost(graph.stored_inputs(table)) for table in due}
    # The small ones go first, and show the pace for an estimate.
    order = in_order(sorted(due, key=costs.__getitem__), lambda table: graph.reads(table) & due.keys())
    for table in in_steps(order, costs.__getitem__):
        _build(database, due[table], plan)


def complete_run_records(database: Database, plan: PublicationPlan, passed_audits: list[str]) -> None:
    for mart in marts():
        if mart.name in RECORDS_OF_THE_RUN:
            _build(database.with_parameters(passed_audits=passed_audits), mart, plan)


def _column_values(database: Database, mart: Mart) -> dict[str, str]:
    """The expression for each published column, in order."""
    names = [row["column_name"] for row in database.rows(f"describe {mart.select}")]
    values = {name: identifier(name) for name in names}
    if {"frequency", "period_end"} <= values.keys():
        # It goes last, unless the SELECT holds its place with `null as period_key` to add columns after it.
        values["period_key"] = f"(\n{read_sql('publish/period_key')})"
    return values


def _build(database: Database, mart: Mart, plan: PublicationPlan) -> None:
    declarations = database.declarations
    mart = mart.under(declarations)
    values = _column_values(database, mart)
    columns = {identifier(name): declarations.describe_column(mart.name, name) for name in values}
    typed = ", ".join(
        f"{value}::{column.type} as {name}"
        for value, (name, column) in zip(values.values(), columns.items(), strict=True)
    )
    rows = f"select {typed} from (\n{plan.merged(mart, declarations)}\n)"
    table = f"publication.mart.{mart.name}"
    if plan.patches(mart):
        database.execute(f"delete from {table} where {plan.changed_rows(mart)}")
        database.execute(f"insert into {table} {rows} where {plan.changed_rows(mart)}")
        return

    # Sorting the large marts would take longer than writing them.
    order = "" if mart.patched_by else f"order by {', '.join(map(identifier, mart.key))}"
    database.create(f"table {table}", Query(f"{rows} {order}"))
    comments = [f"comment on table {table} is {literal(mart.comment)}"]
    comments += [f"comment on column {table}.{name} is {literal(c.comment)}" for name, c in columns.items()]
    with database.transaction():
        database.connection.execute(";".join(comments))
