"""Reading columns, and deciding which of them hold enough to use."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from riskmodels.arrays import Booleans, Floats, Integers
from riskmodels.panel.results import Dropped, Reason

# Variation below this share of a column's size is rounding error.
_CONSTANT = 1e-10
# A column is collinear when others explain all but this share of its length: a VIF of 1e10.
_COLLINEAR = 1e-5


def numbers(values: ArrayLike) -> Floats:
    """A float column with NaN for everything that is missing: None, masked or not finite."""
    column = np.ma.filled(np.ma.asarray(values, dtype=np.float64), np.nan)
    if column.ndim != 1:
        raise ValueError("a column must be one-dimensional")
    return np.where(np.isfinite(column), column, np.nan)


def codes(labels: ArrayLike) -> Integers:
    """Labels as 0, 1, ... in sorted order."""
    values = np.asarray(labels)
    # Counting and hashing spare the sort of a long column that has few labels.
    if values.dtype.kind == "i" and values.size and values.min() >= 0 and values.max() < 8 * values.size:
        return np.cumsum(np.bincount(values) > 0, dtype=np.int64).take(values) - 1
    return np.searchsorted(np.unique(values), values).astype(np.int64)


def common_length(*columns: Floats | Integers) -> int:
    """The length of the columns. Raise `ValueError` if they differ."""
    lengths = {len(column) for column in columns}
    if len(lengths) > 1:
        raise ValueError(f"the columns differ in length: {sorted(lengths)}")
    return lengths.pop() if lengths else 0


def is_constant(values: Floats) -> bool:
    """Whether the values differ by no more than rounding. They must hold no NaN."""
    return bool(np.ptp(values) <= _CONSTANT * np.max(np.abs(values)))


def group_means(values: Floats, groups: Integers) -> Floats:
    """Each row replaced by the mean of its group's rows."""
    return means_by_group(values, groups)[groups]


def means_by_group(values: Floats, groups: Integers) -> Floats:
    """One row for each group from 0 to the highest, with zeros for a group that has no rows."""
    counts = np.maximum(np.bincount(groups), 1)
    sums = np.array([np.bincount(groups, column) for column in np.atleast_2d(values.T)])
    return np.ascontiguousarray((sums.reshape(*values.shape[1:], counts.size) / counts).T)


def independent_columns(matrix: Floats, scales: Floats) -> Booleans:
    """Which columns add to those before them, by more than rounding error at the lengths `scales`."""
    # The triangle of a QR has the columns' lengths and angles, in no more rows than there are columns.
    matrix = np.asarray(np.linalg.qr(matrix, mode="r"))
    basis = np.empty((len(matrix), 0))
    kept = np.zeros(matrix.shape[1], dtype=np.bool_)
    for position, column in enumerate(matrix.T):
        # One pass of Gram-Schmidt leaves error that a nearly collinear basis would magnify.
        for _ in range(2):
            column = column - basis @ (basis.T @ column)
        length = np.linalg.norm(column)
        if length > _COLLINEAR * scales[position]:
            kept[position] = True
            basis = np.column_stack([basis, column / length])
    return kept


def spreads(matrix: Floats) -> Floats:
    """The length of each column about its mean."""
    return np.asarray(np.linalg.norm(matrix - matrix.mean(axis=0), axis=0))


def usable_columns(
    columns: Mapping[str, Floats], eligible: Booleans, min_coverage: float, *, drop_collinear: bool
) -> tuple[list[str], Booleans, tuple[Dropped, ...]]:
    """The names to use, the eligible rows on which all of them are known, and what was dropped.

    Nothing is imputed. Columns are admitted from the fullest down, as long as the complete rows stay
    at `min_coverage` or more of the rows that have anything, so one sparse column cannot empty the
    sample. Of collinear columns, the last listed goes. A column that goes costs no rows.
    """
    if not 0 < min_coverage <= 1:
        raise ValueError("min_coverage must be above 0 and at most 1")
    known = {name: eligible & ~np.isnan(values) for name, values in columns.items()}
    dropped = {
        name: Dropped(name, Reason.ABSENT, "it has no values in the sample")
        for name in columns
        if not known[name].any()
    }
    while True:
        candidates = {name: known[name] for name in columns if name not in dropped}
        rows, sparse = _admit(candidates, eligible, min_coverage)
        names = [name for name in candidates if name not in sparse]
        redundant = _first_redundant({name: columns[name][rows] for name in names}, drop_collinear)
        if redundant is None:
            dropped |= sparse
            return names, rows, tuple(dropped[name] for name in columns if name in dropped)
        dropped[redundant.name] = redundant


def _admit(
    known: Mapping[str, Booleans], eligible: Booleans, min_coverage: float
) -> tuple[Booleans, dict[str, Dropped]]:
    available = np.count_nonzero(np.any(list(known.values()), axis=0))
    rows, sparse = eligible, {}
    for name in sorted(known, key=lambda name: -np.count_nonzero(known[name])):
        left = np.count_nonzero(rows & known[name])
        if left >= min_coverage * available:
            rows = rows & known[name]
        else:
            sparse[name] = Dropped(name, Reason.SPARSE, f"using it would leave {left} of {available} rows")
    return rows, sparse


def _first_redundant(columns: Mapping[str, Floats], drop_collinear: bool) -> Dropped | None:
    for name, values in columns.items():
        if is_constant(values):
            return Dropped(name, Reason.CONSTANT, "it does not vary in the sample")
    if not (drop_collinear and columns):
        return None
    matrix = np.column_stack(list(columns.values()))
    # With more columns than rows any are collinear: the fault is the sample's, for the caller to report.
    if len(matrix) <= len(columns):
        return None
    standard = (matrix - matrix.mean(axis=0)) / spreads(matrix)
    independent = independent_columns(standard, np.ones(len(columns)))
    if independent.all():
        return None
    names, first = list(columns), int(np.argmin(independent))
    weights = np.linalg.lstsq(standard[:, :first], standard[:, first])[0]
    sources = ", ".join(names[i] for i in np.flatnonzero(np.abs(weights) > 100 * _COLLINEAR))
    return Dropped(names[first], Reason.COLLINEAR, f"it is a linear function of {sources}")
