from contextlib import closing

import duckdb
import pytest

from flows.errors import InputError
from flows.warehouse import migrations
from flows.warehouse.database import Database, connect


@pytest.fixture
def database():
    with closing(connect()) as connection:
        yield Database(connection)


def test_migrations_are_numbered_without_gaps_and_each_runs_once(database):
    migrations.migrate(database)
    migrations.migrate(database)
    applied = database.value("select list(version order by version) from meta.migrations")
    assert applied == list(range(1, len(migrations.migrations()) + 1))


def test_a_migration_that_fails_leaves_no_trace(database, monkeypatch):
    monkeypatch.setattr(
        migrations, "read_sql", lambda name: "create table half (x integer); select error('no')"
    )
    with pytest.raises(duckdb.Error):
        migrations.migrate(database)
    assert database.value("select count(*) from duckdb_tables() where table_name = 'half'") == 0
    assert database.value("select count(*) from meta.migrations") == 0


def test_a_warehouse_from_a_later_release_is_refused(database):
    migrations.migrate(database)
    database.execute("insert into meta.migrations values (9999, 'later')")
    with pytest.raises(InputError, match=r"has format 9999.*Upgrade bankrisk"):
        migrations.migrate(database)
