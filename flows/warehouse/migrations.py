"""Bringing a warehouse up to this release's format, one numbered file at a time.

The raw tables then gain whatever feeds and columns have been declared since, which needs no migration.
"""

import json

from flows.common.feeds import Feed
from flows.common.sql import SQL_ROOT, Query, read_sql
from flows.errors import InputError
from flows.settings.data import StatementSettings
from flows.warehouse.database import Database


def migrations() -> dict[int, str]:
    """Names like `0001_loads`, by number."""
    return {int(path.stem[:4]): path.stem for path in sorted((SQL_ROOT / "migrations").glob("*.sql"))}


def migrate(database: Database) -> None:
    database.execute("create schema if not exists meta")
    database.execute("create table if not exists meta.migrations (version integer, name varchar)")
    current = database.value("select coalesce(max(version), 0) from meta.migrations")
    known = migrations()
    if current > max(known):
        raise InputError(
            f"warehouse.duckdb has format {current}, and this release knows formats up to {max(known)}. "
            "Upgrade bankrisk."
        )
    for version, name in known.items():
        if version > current:
            with database.transaction():
                database.connection.execute(read_sql(f"migrations/{name}"))
                database.execute(
                    Query(
                        "insert into meta.migrations values ($version, $name)",
                        {"version": version, "name": name},
                    )
                )
    stored = {row["name"]: row["columns"] for row in database.rows(Query.from_file("warehouse/raw_columns"))}
    for feed in (each.as_stored for each in database.declarations.feeds.values()):
        if missing := [name for name in feed.columns if name not in stored.get(feed.name, ())]:
            _add_raw_columns(database, feed, missing)


def notice_changed_items(database: Database, settings: StatementSettings) -> None:
    """Have the statements read again if the user's items are not those of the last run.

    A raw column outlasts its declaration, so its being there does not show that each file was read for it.
    """
    last = json.loads(database.value(Query.from_file("warehouse/last_declared_items")) or "{}")
    before = {(name, item["kind"]) for name, item in last.items()}
    now = {(name, item.kind) for name, item in settings.items.items()}
    if names := sorted({name for name, _ in before ^ now}):
        database.execute(Query.from_file("warehouse/mark_unread_columns", feed="statements", names=names))


def _add_raw_columns(database: Database, feed: Feed, names: list[str]) -> None:
    with database.transaction():
        database.execute(Query.from_file("warehouse/create_raw_table", {"feed": feed.name}))
        for name in names:
            database.execute(f"alter table raw.{feed.name} add column {name} {feed.type_of(name)}")
        database.execute(Query.from_file("warehouse/mark_unread_columns", feed=feed.name, names=names))
