"""Replacing the rows of a PostgreSQL table that users' own tables refer to.

Deleting a row would delete theirs with it, or be refused. So rows are updated in place, and one that has left
the marts is deleted only if nothing refers to it.
"""

from collections.abc import Callable
from typing import Any

import psycopg
from psycopg import sql

from flows.common.progress import report_warning
from flows.common.sql import read_sql
from flows.publish.plan import DIMENSIONS
from flows.warehouse.reader import PublishedMart

Connection = psycopg.Connection[Any]


def references_to(connection: Connection, table: sql.Identifier) -> list[sql.Composable]:
    """For each foreign key, a condition that is true of a row of `ours` that it may refer to."""
    keys = connection.execute(read_sql("publish/postgres_references"), {"name": table.as_string(connection)})
    return [
        sql.SQL("exists (select from {} as theirs where {})").format(
            sql.SQL(their_table),
            sql.SQL(" and ").join(
                sql.SQL("theirs.{} = ours.{}").format(*map(sql.Identifier, pair)) for pair in pairs
            ),
        )
        if is_readable
        else sql.SQL("true")
        for their_table, is_readable, pairs in keys.fetchall()
    ]


def merge_rows(
    connection: Connection,
    schema: str,
    mart: PublishedMart,
    replaced: sql.Composable,
    copy_into: Callable[[sql.Identifier], None],
) -> None:
    """The rows that meet the condition `replaced` become those that `copy_into` gives."""
    table, incoming = sql.Identifier(schema, mart.name), sql.Identifier(schema, "bankrisk incoming")
    connection.execute(sql.SQL("create unlogged table {} (like {})").format(incoming, table))
    copy_into(incoming)
    columns = [column.name for column in mart.columns]
    figures = [name for name in columns if name not in mart.key]

    def each(template: str, names: list[str], separator: str = ", ") -> sql.Composable:
        return sql.SQL(separator).join(sql.SQL(template).format(sql.Identifier(name)) for name in names)

    parts = {
        "table": table,
        "incoming": incoming,
        "columns": each("{}", columns),
        "key": each("{}", mart.key),
        "new_figures": each("{0} = excluded.{0}", figures),
        "differs": each("ours.{0} is distinct from excluded.{0}", figures, " or "),
        "no_figures": each("{} = null", figures),
        "has_left": sql.SQL("{} and not exists (select from {} as new where {})").format(
            replaced, incoming, each("new.{0} = ours.{0}", mart.key, " and ")
        ),
    }

    def execute(statement: str, **more: sql.Composable) -> int:
        return connection.execute(sql.SQL(statement).format(**parts, **more)).rowcount

    execute(
        "insert into {table} as ours ({columns}) select {columns} from {incoming} "
        "on conflict ({key}) do update set {new_figures} where {differs}"
    )
    # The lock waits for anyone who is adding a reference, so that the next statement sees it.
    n_kept = execute("select from {table} as ours where {has_left} for update")
    is_referred_to = sql.SQL(" or ").join([sql.SQL("false"), *references_to(connection, table)])
    n_kept -= execute("delete from {table} as ours where {has_left} and not ({used})", used=is_referred_to)
    if n_kept:
        if mart.name not in DIMENSIONS:
            execute("update {table} as ours set {no_figures} where {has_left}")
        report_warning(
            f"PostgreSQL keeps {n_kept:,} row(s) of {mart.name} that are no longer published, without any "
            "figures, because a foreign key of yours may refer to them."
        )
    execute("drop table {incoming}")
