from flows.common.sql import Query
from flows.warehouse.database import Database, connect


def test_a_renamed_column_changes_the_digest_by_which_postgresql_is_updated():
    database = Database(connect())
    database.execute("create schema mart")

    def slices(column, value=1):
        database.execute(f"create or replace table mart.ratios as select {value} as {column}")
        return database.rows(Query.from_file("publish/slices", {"table": "ratios", "slice": "0"}))

    first = slices("mine")
    assert slices("mine") == first
    assert slices("renamed") != first
    assert slices("mine", 2) != first
