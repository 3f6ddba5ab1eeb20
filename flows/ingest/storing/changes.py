"""Which keys differ between two versions of a file. Sorting hashes is far cheaper than a join of millions."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

Hashes = NDArray[np.uint64]


def changed_keys(old: pa.Table, new: pa.Table) -> pa.Table:
    """From the `key_hash` and `row_hash` of each version's rows.

    A key that repeats within either version counts as changed, because there the order of the lines decides.
    """
    keys = [version["key_hash"].to_numpy() for version in (old, new)]
    rows = np.concatenate([version["row_hash"].to_numpy() for version in (old, new)])
    is_unpaired = pc.is_in(rows, pa.array(_sorted_where(rows, repeats=False))).to_numpy(False)
    changed = [np.concatenate(keys)[is_unpaired], *(_sorted_where(each, repeats=True) for each in keys)]
    return pa.table({"key_hash": np.concatenate(changed)})


def lacks_keys(old: pa.Table, new: pa.Table) -> bool:
    ordered, keys = np.sort(new["key_hash"].to_numpy()), np.sort(old["key_hash"].to_numpy())
    return not len(ordered) or bool((ordered.take(ordered.searchsorted(keys), mode="clip") != keys).any())


def _sorted_where(hashes: Hashes, *, repeats: bool) -> Hashes:
    """The hashes that occur more than once, or those that occur once."""
    ordered = np.sort(hashes)
    has_twin = np.zeros(len(ordered), dtype=bool)
    has_twin[1:] = ordered[1:] == ordered[:-1]
    has_twin[:-1] |= has_twin[1:].copy()
    return np.compress(has_twin == repeats, ordered)
