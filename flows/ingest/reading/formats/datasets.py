"""dBase and Stata files, whose columns come with names and types."""

import io
import re
import struct
from typing import TYPE_CHECKING, Any

import pyarrow as pa

from flows.ingest.reading.formats.decoding import decode
from flows.ingest.reading.formats.records import grid_of_table
from flows.ingest.reading.grid import Grid, cell_text, check_shape, grid_of_rows
from flows.ingest.reading.refusal import Refusal
from flows.settings.sources import LimitSettings

if TYPE_CHECKING:
    import pandas as pd

_DBF_VERSIONS = b"\x03\x04\x05\x30\x31\x32\x83\x8b\xf5"
# The code pages that a DBF file can name in its header.
_LANGUAGE_DRIVERS = {
    0x01: "cp437",
    0x02: "cp850",
    0x03: "cp1252",
    0x26: "cp866",
    0x64: "cp852",
    0x65: "cp866",
}
_LANGUAGE_DRIVERS |= {0x7E: "cp1256", 0xC8: "cp1250", 0xC9: "cp1251", 0xCA: "cp1254", 0xCB: "cp1253"}


def is_dbf(content: bytes) -> bool:
    """It has no mark of its own, but its header gives its own length and then describes a column."""
    if len(content) < 65 or content[0] not in _DBF_VERSIONS or content[2] > 12 or content[3] > 31:
        return False
    return 65 <= int.from_bytes(content[8:10], "little") <= len(content) and content[43:44] in b"CNDFLMIBTY"


def is_stata(content: bytes) -> bool:
    return re.match(rb"<stata_dta>|[\x6e-\x73][\x01\x02]\x01\x00", content) is not None


def read_dbf(content: bytes, encoding: str | None, limits: LimitSettings) -> tuple[Grid, str | None]:
    """The grid, and the code page if it had to be guessed."""
    import shapefile  # Seldom needed.

    n_rows, header_length, row_length = struct.unpack("<IHH", content[4:12])
    if len(content) < header_length + n_rows * row_length:
        raise Refusal(f"the DBF file is cut short: it should have {n_rows:,} rows", "Download it again.")
    try:
        # Latin-1 keeps every byte, so the code page can be judged from all the text together.
        table = shapefile.DbfReader(io.BytesIO(content), encoding="latin-1")
        names = [field.name for field in table.fields[1:]]
        check_shape(n_rows, len(names), limits)
        rows = [names, *([cell_text(value) for value in record] for record in table.iterRecords())]
    except (shapefile.ShapefileException, struct.error, ValueError, KeyError) as error:
        raise Refusal(f"the DBF file is damaged ({error})", "Export it again.") from error
    foreign = list({cell: None for row in rows for cell in row if not cell.isascii()})
    text = decode("\n".join(foreign).encode("latin-1"), encoding or _LANGUAGE_DRIVERS.get(content[29]))
    decoded = dict(zip(foreign, text.utf8.decode().split("\n"), strict=False))
    grid = grid_of_rows(enumerate(([decoded.get(cell, cell) for cell in row] for row in rows), 1), limits)
    return grid, text.encoding if text.is_guess else None


def _period_ends(starts: "pd.Series[Any]", counts: "pd.Series[Any]") -> Any:
    """Stata counts periods from 1960, and pandas gives their first days. The count shows their length."""
    import pandas as pd

    if (starts.dt.year == counts)[starts.notna()].all():
        return starts.dt.strftime("%Y")
    months_since = (starts.dt.year - 1960) * 12 + starts.dt.month - 1
    length = next((n for n in (1, 3, 6) if (months_since == n * counts)[starts.notna()].all()), 0)
    return (starts + pd.offsets.MonthEnd(length) if length else starts).dt.strftime("%Y-%m-%d")


def read_stata(content: bytes, limits: LimitSettings) -> Grid:
    """A number with a value label is read as its label, and a month or a quarter as its last day."""
    import pandas as pd  # Slow to import, and seldom needed.

    try:
        frame = pd.read_stata(io.BytesIO(content))
        counts = pd.read_stata(io.BytesIO(content), convert_dates=False, convert_categoricals=False)
    except (ValueError, OSError, struct.error, StopIteration, IndexError, KeyError) as error:
        raise Refusal(f"the Stata file is damaged or cut short ({error})", "Save it again.") from error
    check_shape(len(frame), len(frame.columns), limits)
    for name in frame.columns:
        if isinstance(frame[name].dtype, pd.CategoricalDtype):
            frame[name] = frame[name].astype("string")
        elif frame[name].dtype.kind == "M":
            frame[name] = _period_ends(frame[name], counts[name])
    return grid_of_table(pa.Table.from_pandas(frame, preserve_index=False), limits)
