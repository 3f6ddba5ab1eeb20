"""Moving between Arrow columns, where null means unknown, and the models' arrays, where NaN does."""

from collections.abc import Callable, Mapping
from enum import IntEnum

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import ArrayLike, NDArray

from riskmodels.arrays import Floats, Integers
from riskmodels.status import Flag, Status

PERIOD_KEY = ("bank_id", "frequency", "period_end")
BASIS_POINTS = 10_000


def floats(column: pa.Array | pa.ChunkedArray) -> Floats:
    return np.asarray(column.cast(pa.float64()).to_numpy(zero_copy_only=False))


def days(column: pa.Array | pa.ChunkedArray) -> NDArray[np.datetime64]:
    return np.asarray(column.to_numpy(zero_copy_only=False), dtype="datetime64[D]")


def name_codes(names: pa.ChunkedArray) -> Integers:
    """From 0 in the names' order, so that sums over them run in the same order whichever are present."""
    return np.asarray(pc.rank(names, tiebreaker="dense"), dtype=np.int64) - 1


def padded(lists: pa.ChunkedArray) -> Floats:
    """A column of lists as a matrix, filled out with NaN."""
    lengths = pc.list_value_length(lists).fill_null(0).to_numpy()
    width = lengths.max(initial=0)
    matrix = np.full((len(lists), width), np.nan)
    matrix[np.arange(width) < lengths[:, None]] = floats(pc.list_flatten(lists))
    return matrix


def to_table(columns: Mapping[str, object]) -> pa.Table:
    """Arrays of one length, and single values to repeat, as a table in which NaN has become null."""
    arrays = {
        name: pa.array(values.ravel(), from_pandas=True) if isinstance(values, np.ndarray) else values
        for name, values in columns.items()
    }
    n_rows = next(len(array) for array in arrays.values() if isinstance(array, pa.Array | pa.ChunkedArray))
    return pa.table(
        {
            name: array if isinstance(array, pa.Array | pa.ChunkedArray) else pa.repeat(array, n_rows)
            for name, array in arrays.items()
        }
    )


def labels(codes: ArrayLike, label: Callable[[int], str | None]) -> pa.Array:
    distinct, positions = np.unique(np.ravel(codes), return_inverse=True)
    return pa.array([label(int(code)) for code in distinct], pa.string()).take(positions)


def enum_labels(codes: ArrayLike, kind: type[IntEnum]) -> pa.Array:
    """Members' names in lower case, with null for UNKNOWN."""
    return labels(codes, lambda code: None if kind(code).name == "UNKNOWN" else kind(code).name.lower())


def flag_labels(codes: ArrayLike) -> pa.Array:
    return labels(codes, lambda code: ",".join(str(flag.name).lower() for flag in Flag(code)) or None)


def joined_flags(first: pa.ChunkedArray, second: pa.Array) -> pa.ChunkedArray:
    return pc.coalesce(pc.binary_join_element_wise(first, second, ","), first, second)


def only_where(keep: ArrayLike, column: pa.Array | pa.ChunkedArray) -> pa.Array | pa.ChunkedArray:
    return pc.if_else(np.asarray(keep), column, None)


def first_reason(input_status: pa.ChunkedArray, model_status: ArrayLike) -> pa.ChunkedArray:
    """A missing or stale input explains more than whatever the model made of it."""
    return pc.if_else(pc.equal(input_status, "ok"), enum_labels(model_status, Status), input_status)
