"""Tables packed small enough to travel inside the page. `scripts/data/unpack.js` reverses it.

Every column becomes 32-bit words: single-precision floats, or whole numbers of which 0 means null.
"""

import base64
import json
import zlib
from collections.abc import Mapping

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

Words = NDArray[np.uint32]


def pack_tables(tables: Mapping[str, pa.Table]) -> str:
    """Base64 of one deflated stream: the length of a JSON layout, the layout, and each column's bytes."""
    layout, blocks = {}, []
    for table_name, table in tables.items():
        columns = {}
        for name in table.column_names:
            columns[name], words = _encode(table[name].combine_chunks())
            # All first bytes, then all second and so on: the high ones hardly vary, and deflate well.
            blocks.append(words.astype("<u4").view(np.uint8).reshape(-1, 4).T.tobytes())
        layout[table_name] = {"length": table.num_rows, "columns": columns}
    header = json.dumps(layout).encode()
    stream = b"".join([len(header).to_bytes(4, "little"), header, *blocks])
    # Higher levels take several times as long to save a tenth.
    return base64.b64encode(zlib.compress(stream, level=1)).decode()


def _encode(column: pa.Array) -> tuple[dict[str, object], Words]:
    if pa.types.is_floating(column.type):
        with np.errstate(over="ignore"):
            return {"kind": "float"}, column.to_numpy(zero_copy_only=False).astype(np.float32).view(np.uint32)
    if pa.types.is_integer(column.type):
        values = column.cast(pa.int32()).fill_null(0).to_numpy()
        # 0, -1, 1, -2, ... become 1, 2, 3, 4, ..., so that a small negative number has no high bytes.
        folded = ((values << 1) ^ (values >> 31)).view(np.uint32) + np.uint32(1)
        return {"kind": "integer"}, folded * column.is_valid().to_numpy(zero_copy_only=False)

    encoded = column.dictionary_encode()
    labels = encoded.dictionary.cast(pa.string()) if pa.types.is_date(column.type) else encoded.dictionary
    codes = encoded.indices.fill_null(-1).to_numpy() + 1
    # Sorted keys and dates take the same step again and again, so the steps are stored. They wrap around.
    steps = np.diff(codes.astype(np.uint32), prepend=np.uint32(0))
    return {"kind": "label", "labels": [None, *labels.to_pylist()]}, steps
