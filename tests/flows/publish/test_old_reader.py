"""The marts as BI drivers see them: through an old DuckDB, with comments."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from flows.common.marts import marts
from tests.workspaces import random_prices

OLD_DUCKDB = Path(sys.prefix) / "old-duckdb"
READ_EVERYTHING = """
import duckdb, sys
assert duckdb.__version__.startswith("1.1."), duckdb.__version__
connection = duckdb.connect(sys.argv[1] + "/marts.duckdb", read_only=True)
commented = "select table_name from duckdb_tables() where comment <> '' order by 1"
for (table,) in connection.execute(commented).fetchall():
    digest = "select count(*), bit_xor(hash(rows::varchar)) from {} as rows"
    sources = f"mart.{table}", f"read_parquet('{sys.argv[1]}/parquet/{table}.parquet')"
    stored, exported = (connection.execute(digest.format(source)).fetchone() for source in sources)
    assert stored == exported, table
    print(table, stored[0])
"""


@pytest.mark.slow
def test_duckdb_1_1_reads_every_row_of_a_new_and_of_a_patched_publication(folder, missing_service):
    if not OLD_DUCKDB.is_dir():
        missing_service("DuckDB 1.1 is not installed: `make old-duckdb` does that")
    for n_days in (600, 601):
        folder.write("prices/a.csv", random_prices(n_days=n_days))
        command = [sys.executable, "-c", READ_EVERYTHING, folder.run().root / "published"]
        lines = subprocess.check_output(command, env=os.environ | {"PYTHONPATH": str(OLD_DUCKDB)}, text=True)
        counts = " union all ".join(f"select '{m.name} ' || count(*) from {m.name}" for m in marts())
        assert sorted(lines.splitlines()) == sorted(line for (line,) in folder.rows(counts))


def test_every_table_and_column_has_a_comment(demo):
    for catalog in ("duckdb_tables()", "duckdb_columns()"):
        n_all, n_commented = demo.row(
            f"select count(*), count(nullif(comment, '')) from {catalog} where schema_name = 'mart'"
        )
        assert n_commented == n_all >= len(marts())
