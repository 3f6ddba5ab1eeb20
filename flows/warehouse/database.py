"""A DuckDB connection that runs the files in `sql/`, with the run's settings and declarations."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

import duckdb
import pyarrow as pa

from flows.common.declarations import NOTHING_DECLARED, Declarations
from flows.common.sql import PARAMETER, Query

if TYPE_CHECKING:
    import pandas as pd

# Any other extension would be downloaded, and nothing may leave the machine.
OFFLINE = {"autoinstall_known_extensions": False, "autoload_known_extensions": False}


def connect(path: Path | str = ":memory:", *, read_only: bool = False) -> duckdb.DuckDBPyConnection:
    connection = duckdb.connect(path, read_only=read_only, config=dict(OFFLINE))
    connection.execute("set enable_progress_bar = false")
    return connection


class Database:
    """A parameter whose value is an Arrow table is read as a table: `from $chunk`."""

    def __init__(
        self,
        connection: duckdb.DuckDBPyConnection,
        parameters: Mapping[str, object] | None = None,
        declarations: Declarations = NOTHING_DECLARED,
    ) -> None:
        self.connection = connection
        self.parameters = MappingProxyType(dict(parameters or {}))
        self.declarations = declarations

    def with_parameters(self, **parameters: object) -> "Database":
        """The same connection, on which every query also knows these."""
        return Database(self.connection, {**self.parameters, **parameters}, self.declarations)

    def execute(self, query: Query | str) -> None:
        with self._bound(query) as (text, values):
            self.connection.execute(text, values)

    def create(self, target: str, select: Query) -> None:
        """Store a SELECT as `target`, such as `table core.prices` or `view screened.rates`."""
        self.execute(Query(f"create or replace {target} as\n{select.text}", select.parameters))

    def append(self, table: str, rows: pa.Table) -> None:
        self.execute(Query(f"insert into {table} by name from $rows", {"rows": rows}))

    def rows(self, query: Query | str) -> list[dict[str, Any]]:
        with self._bound(query) as (text, values):
            result = self.connection.execute(text, values)
            names = [column[0] for column in result.description]
            return [dict(zip(names, row, strict=True)) for row in result.fetchall()]

    def value(self, query: Query | str) -> Any:
        """The first column of the first row, or None if there is no row."""
        with self._bound(query) as (text, values):
            rows = self.connection.execute(text, values).fetchall()
        return rows[0][0] if rows else None

    def table(self, query: Query | str) -> pa.Table:
        with self._bound(query) as (text, values):
            return self.connection.sql(text, params=values or None).to_arrow_table()

    def frame(self, query: Query | str) -> "pd.DataFrame":
        with self._bound(query) as (text, values):
            return self.connection.execute(text, values).df()

    def batches(self, query: Query | str) -> Iterator[pa.RecordBatch]:
        """A large result in parts. The connection can do nothing else until the last has been read."""
        with self._bound(query) as (text, values):
            yield from self.connection.sql(text, params=values or None).to_arrow_reader(100_000)

    def share_of_query(self) -> float:
        """How far the running query has come, from 0 to 1. It is for another thread to call."""
        return min(max(self.connection.query_progress() / 100, 0), 1)

    def cost_of_reading(self) -> Callable[[Iterable[str]], float]:
        """A rough measure for progress: the cells of some tables, as they are now."""
        cells = {row["name"]: row["cells"] for row in self.rows(Query.from_file("warehouse/table_sizes"))}
        return lambda tables: sum(cells.get(name, 0) for name in set(tables)) + 100_000

    @contextmanager
    def transaction(self) -> Iterator[None]:
        self.connection.begin()
        try:
            yield
        except BaseException:
            with suppress(duckdb.Error):
                self.connection.rollback()
            raise
        self.connection.commit()

    @contextmanager
    def _bound(self, query: Query | str) -> Iterator[tuple[str, dict[str, object]]]:
        """The text and the plain values to run. The query's tables are visible until the block ends."""
        query = Query(query) if isinstance(query, str) else query
        known = {**self.parameters, **query.parameters}
        values = {name: known[name] for name in query.parameter_names}
        views = {name: f"given_{name}" for name, value in values.items() if isinstance(value, pa.Table)}
        with ExitStack() as stack:
            for name, view in views.items():
                self.connection.register(view, values.pop(name))
                stack.callback(self._forget, view)
            yield PARAMETER.sub(lambda match: views.get(match[1], match[0]), query.text), values

    def _forget(self, view: str) -> None:
        # In a failed transaction this fails too, and would hide the cause.
        with suppress(duckdb.Error):
            self.connection.unregister(view)
