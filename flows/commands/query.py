"""`bankrisk query`: a user's SELECT on the published marts."""

import csv
import json
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any

import duckdb

from flows.commands.spreadsheet_text import inert
from flows.common.terminal import OutputFormat, console, table
from flows.common.workspace import Workspace
from flows.errors import InputError
from flows.warehouse.past import open_publication

TABLE_ROWS = 200


def print_query(workspace: Workspace, sql: str, output: OutputFormat, run_id: int | None = None) -> None:
    with open_publication(workspace, run_id) as marts:
        try:
            statements = marts.connection.extract_statements(sql)
            if len(statements) != 1 or not _only_reads(marts.connection, statements[0]):
                raise InputError(
                    "query takes one SELECT (or PIVOT, SHOW, DESCRIBE or SUMMARIZE): the marts are read-only."
                )
            connection = marts.connection
            _interruptibly(connection, lambda: _print_result(connection.execute(statements[0]), output))
        except duckdb.Error as error:
            which = "" if run_id is None else " that are kept of a past run"
            raise InputError(f"{error}\nThe query `show tables` lists the marts{which}.") from error


def _only_reads(connection: duckdb.DuckDBPyConnection, statement: duckdb.Statement) -> bool:
    if statement.type != duckdb.StatementType.MULTI:
        return statement.type == duckdb.StatementType.SELECT
    # A PIVOT first looks up its columns, so any statement that holds one has this type, even a CREATE.
    # Only one that reads can also be parsed as a subquery.
    text = statement.query.encode()
    ends = [start for start, _ in duckdb.tokenize(statement.query) if text[start : start + 1] == b";"]
    try:
        connection.extract_statements(f"from ({text[: min(ends, default=None)].decode()}\n)")
    except duckdb.ParserException:
        return False
    return True


def _interruptibly(connection: duckdb.DuckDBPyConnection, work: Callable[[], None]) -> None:
    """DuckDB can miss Ctrl-C until a query ends, which a user's may never do. So this thread only waits."""
    with ThreadPoolExecutor(1) as pool:
        outcome = pool.submit(work)
        try:
            # On Windows, Ctrl-C does not end a wait that has no time-out.
            while wait([outcome], timeout=0.1).not_done:
                pass
        finally:
            while not outcome.done():
                connection.interrupt()
                wait([outcome], timeout=0.1)
        outcome.result()


def _print_result(result: duckdb.DuckDBPyConnection, output: OutputFormat) -> None:
    names = [column[0] for column in result.description]
    if output == OutputFormat.TABLE:
        rows = result.fetchmany(TABLE_ROWS + 1)
        console().print(table(names, rows[:TABLE_ROWS]))
        if len(rows) > TABLE_ROWS:
            console().print(f"These are the first {TABLE_ROWS} rows. --format csv gives them all.")
    elif output == OutputFormat.CSV:
        writer = csv.writer(sys.stdout, lineterminator="\n")
        writer.writerow(names)
        writer.writerows(map(inert, row) for row in _rows(result))
    else:
        for row in _rows(result):
            print(json.dumps(dict(zip(names, row, strict=True)), default=str, ensure_ascii=False))


def _rows(result: duckdb.DuckDBPyConnection) -> Iterator[tuple[Any, ...]]:
    while rows := result.fetchmany(10_000):
        yield from rows
