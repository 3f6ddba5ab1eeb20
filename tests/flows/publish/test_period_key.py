"""The one column by which a BI tool relates the marts to `dim_period`."""

from datetime import date

import duckdb
import pyarrow.parquet

from flows.common.workspace import Workspace
from flows.warehouse.reader import open_marts, published_marts
from tests.workspaces import random_prices


def unrelated_rows(folder, mart):
    return folder.value(
        f"select count(*) from {mart} anti join dim_period using (period_key, frequency, period_end)"
    )


def test_a_month_a_quarter_and_a_year_that_end_together_have_different_keys(demo):
    assert demo.rows(
        "select label, period_key from dim_period where period_end = '2019-12-31' order by 2"
    ) == [
        ("2019-12", 2019121),
        ("2019-Q4", 2019122),
        ("2019", 2019123),
    ]
    assert demo.value("select count(distinct period_key) = count(*) from dim_period")


def test_every_mart_with_a_period_has_the_key_and_so_has_its_parquet_file(demo):
    with open_marts(Workspace(demo.root)) as database:
        published = published_marts(database)
    for mart in published:
        names = [column.name for column in mart.columns]
        assert ("period_key" in names) == ({"frequency", "period_end"} <= set(names)), mart.name
        assert (
            pyarrow.parquet.read_schema(demo.root / f"published/parquet/{mart.name}.parquet").names == names
        )
        if "period_key" in names:
            assert "period_key" not in mart.key
            assert unrelated_rows(demo, mart.name) == 0, mart.name


def test_a_backfill_gives_the_key_to_rows_that_it_keeps_from_a_publication_without_it(folder):
    folder.only("fact_return_stats", "dim_period", models=[]).unchecked()
    folder.write("prices/a.csv", random_prices(n_days=100))
    n_rows = folder.run().value("select count(*) from fact_return_stats")
    with duckdb.connect(Workspace(folder.root).marts) as marts:
        for mart in ("fact_return_stats", "dim_period"):
            marts.execute(f"alter table mart.{mart} drop column period_key")
    folder.backfill("2019-04-01", "2019-04-30")
    assert folder.row("select count(period_key), min(period_end) from fact_return_stats") == (
        n_rows,
        date(2019, 1, 31),
    )
    assert unrelated_rows(folder, "fact_return_stats") == 0
