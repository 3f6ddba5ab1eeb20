"""JSON and Parquet, whose records come with names. A record's line is its number plus one, for the header."""

import json
import re
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from flows.ingest.reading.formats.sizes import check_unpacked_size
from flows.ingest.reading.grid import Grid, cell_text, check_shape, grid_of_columns, grid_of_rows, texts
from flows.ingest.reading.refusal import Refusal
from flows.settings.sources import LimitSettings

Rows = list[list[Any]]


def looks_like_json(text: bytes) -> bool:
    return re.match(rb'\s*(\{\s*["}]|\[\s*[\[\]{])', text[:1000]) is not None


@contextmanager
def _explaining_bad_json() -> Iterator[None]:
    try:
        yield
    except json.JSONDecodeError as error:
        raise Refusal(f"not valid JSON: {error.msg}", "Download it again.", line=error.lineno) from error
    except (RecursionError, ValueError) as error:
        raise Refusal(f"the JSON cannot be read: {error}", "Save it as a flat list of records.") from error


def parse_json(text: bytes) -> Any:
    with _explaining_bad_json():
        return _parsed(text.decode())


def json_tables(reply: Any, limits: LimitSettings, is_header: Callable[[str], bool]) -> dict[str, Rows]:
    """The likeliest table, and then any other list of records that has headers of ours, by their keys."""

    def has_our_headers(table: Rows) -> bool:
        return sum(is_header(str(name)) for name in table[0][:50]) > 1

    with _explaining_bad_json():
        found = list(_tables(reply, (), limits, is_header))
    if not found:
        return {}
    found.sort(key=lambda each: (has_our_headers(each[1]), len(each[1])), reverse=True)
    kept = [found[0], *((path, table) for path, table in found[1:] if path and has_our_headers(table))]
    uses = Counter(path[-1:] for path, _ in kept)
    return {".".join(path[-1:] if uses[path[-1:]] == 1 else path): table for path, table in kept}


def grid_of_json(rows: Rows, limits: LimitSettings) -> Grid:
    with _explaining_bad_json():
        cells = ((line, [cell_text(value) for value in row]) for line, row in enumerate(rows, 1))
        return replace(grid_of_rows(cells, limits), widths=None)


def _parsed(text: str) -> Any:
    """One value, or a list of those that follow one another, as in JSON Lines."""
    decoder, gap = json.JSONDecoder(), re.compile(r"\s*")
    values, position = [], 0
    while (space := gap.match(text, position)) and space.end() < len(text):
        value, position = decoder.raw_decode(text, space.end())
        values.append(value)
    return values[0] if len(values) == 1 else values


def _tables(
    node: Any, path: tuple[str, ...], limits: LimitSettings, is_header: Callable[[str], bool]
) -> Iterator[tuple[tuple[str, ...], Rows]]:
    """Each thing in the document that could be the table, header first, and the keys that lead to it."""
    if isinstance(node, list) and node:
        if all(isinstance(item, dict) for item in node):
            records = [_flattened(item) for item in node]
            names = list(dict.fromkeys(name for record in records for name in record))
            check_shape(len(records), len(names), limits)
            yield path, [names, *([record.get(name) for name in names] for record in records)]
        elif all(isinstance(item, list) for item in node):
            yield path, node
    if not isinstance(node, dict) or not node:
        return
    values = list(node.values())
    header = node.get("columns") or node.get("column_names")
    if isinstance(header, list) and _is_list_of(node.get("data"), list):
        index = node.get("index")
        if isinstance(index, list) and len(index) == len(node["data"]):
            yield (
                path,
                [["", *header], *([label, *row] for label, row in zip(index, node["data"], strict=True))],
            )
        else:
            yield path, [header, *node["data"]]
    elif all(_is_flat(value, list) for value in values) and len(set(map(len, values))) == 1:
        yield path, [list(node), *map(list, zip(*values, strict=True))]
    elif all(_is_flat(value, dict) for value in values):
        inner = list(dict.fromkeys(name for value in values for name in value))
        check_shape(max(len(inner), len(node)), min(len(inner), len(node)), limits)
        rows = [["", *inner], *([name, *map(value.get, inner)] for name, value in node.items())]
        yield path, list(map(list, zip(*rows, strict=True))) if any(map(is_header, list(node)[:50])) else rows
    elif any(isinstance(value, dict | list) for value in values):
        for name, value in node.items():
            yield from _tables(value, (*path, name), limits, is_header)
    elif any(map(is_header, node)):
        yield (), [list(node), values]  # One record among lists is more likely their description.


def _is_list_of(node: Any, kind: type) -> bool:
    return isinstance(node, list) and all(isinstance(item, kind) for item in node)


def _is_flat(node: Any, kind: type[list[Any]] | type[dict[str, Any]]) -> bool:
    items = node.values() if isinstance(node, dict) else node
    return isinstance(node, kind) and not any(isinstance(item, dict | list) for item in items)


def _flattened(record: dict[str, Any]) -> dict[str, Any]:
    """Each leaf under its own name, or under its path where two have one name."""

    def leaves(node: dict[str, Any], path: str) -> Iterator[tuple[str, str, Any]]:
        for name, value in node.items():
            if isinstance(value, dict):
                yield from leaves(value, f"{path}{name}.")
            else:
                yield name, path + name, ";".join(map(cell_text, value)) if isinstance(value, list) else value

    found = list(leaves(record, ""))
    uses = Counter(name for name, _, _ in found)
    return {name if uses[name] == 1 else path: value for name, path, value in found}


def read_parquet(content: bytes, limits: LimitSettings) -> Grid:
    import pyarrow.parquet  # Slow to import, and seldom needed.

    try:
        file = pyarrow.parquet.ParquetFile(pa.BufferReader(content))
        check_shape(file.metadata.num_rows, file.metadata.num_columns, limits)
        batches, n_bytes = [], 0
        # The sizes in the metadata are those before dictionaries are expanded, so they are no guide.
        for batch in file.iter_batches(batch_size=16_384):
            n_bytes += batch.nbytes
            check_unpacked_size(n_bytes, limits)
            batches.append(batch)
        return grid_of_table(pa.Table.from_batches(batches, file.schema_arrow), limits)
    except (pa.ArrowException, OSError) as error:
        raise Refusal(f"the Parquet file is damaged or cut short ({error})", "Export it again.") from error


def grid_of_table(table: pa.Table, limits: LimitSettings) -> Grid:
    columns = (
        pa.concat_arrays([texts([name]), _as_text(column.combine_chunks()).fill_null("")])
        for name, column in zip(table.column_names, table.columns, strict=True)
    )
    return grid_of_columns(columns, np.arange(1, table.num_rows + 2), limits)


def _as_text(column: pa.Array) -> pa.Array:
    if pa.types.is_dictionary(column.type):
        column = column.dictionary_decode()
    if pa.types.is_nested(column.type):
        return texts(
            ";".join(map(cell_text, cell)) if isinstance(cell, list) else None for cell in column.to_pylist()
        )
    text = column.cast(pa.string())
    if pa.types.is_floating(column.type) or pa.types.is_decimal(column.type):
        return pc.replace_substring_regex(text, r"^(-?\d+\.\d+)$", r"\1e0")
    return text
