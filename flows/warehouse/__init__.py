"""The DuckDB warehouse: connection, lock, migrations, running SQL and publishing."""
