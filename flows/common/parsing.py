"""What a query holds, as DuckDB's own parser sees it."""

import json
from collections.abc import Callable
from functools import cache
from typing import Any

import duckdb

from flows.common.sql import PARAMETER


@cache
def tables_read(sql: str) -> frozenset[str]:
    """Those that are named with their schema, which leaves out a query's own steps and its parameters."""
    found = set()

    def note(part: dict[str, Any]) -> None:
        if part.get("type") == "BASE_TABLE" and part.get("schema_name"):
            found.add(f"{part['schema_name']}.{part['table_name']}")

    visit_syntax(sql, note)
    return frozenset(found)


def visit_syntax(sql: str, visit: Callable[[dict[str, Any]], None]) -> None:
    """Call `visit` on each part of a SELECT's syntax tree."""
    # A parameter may stand for a table, which the grammar allows only to a name.
    text = PARAMETER.sub(lambda match: f"given_{match[1]}" if match[1] else match[0], sql)
    query = "select json_serialize_sql(?, skip_null := true, skip_empty := true, skip_default := true)"
    with _parser().cursor() as parser:
        ((tree,),) = parser.execute(query, [text]).fetchall()

    def visited(part: dict[str, Any]) -> dict[str, Any]:
        visit(part)
        return part

    parsed = json.loads(tree, object_hook=visited)
    if parsed["error"]:
        raise ValueError(f"{parsed['error_message']}, in the query that begins:\n{sql[:200]}")


@cache
def _parser() -> duckdb.DuckDBPyConnection:
    return duckdb.connect(config={"threads": 1})
