"""`bankrisk export`: the marts as CSV files or a workbook, in which text from the feeds stays text."""

import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

import pyarrow as pa
import pyarrow.csv

from flows.commands.privacy import keeps_files_private
from flows.commands.spreadsheet_text import FORMULA_STARTS
from flows.commands.workbook import Sheet, write_workbook
from flows.common.privacy import make_private
from flows.common.progress import report_progress
from flows.common.sql import identifier, literal
from flows.common.workspace import Workspace
from flows.errors import InputError
from flows.warehouse.database import Database
from flows.warehouse.reader import PublishedMart, open_marts, published_marts

# A workbook with millions of daily rows takes minutes to write, and as long to open.
MOST_ROWS_IN_WORKBOOK = 100_000
WORKBOOK_NAME = "marts.xlsx"


def export_marts(workspace: Workspace, as_workbook: bool, folder: Path, names: Sequence[str]) -> list[Path]:
    """Write the named marts, or all. A very long one goes beside the workbook as CSV, unless it is named."""
    with open_marts(workspace) as marts:
        chosen = _chosen(published_marts(marts), names)
        in_workbook = [m for m in chosen if as_workbook and (names or m.n_rows <= MOST_ROWS_IN_WORKBOOK)]
        try:
            folder.mkdir(parents=True, exist_ok=True)
            # Built aside, so that a failure leaves no half-written file under a final name.
            with tempfile.TemporaryDirectory(prefix=".export-", dir=folder) as aside:
                if as_workbook:
                    sheets = [
                        Sheet(mart, _batches(marts, mart) if mart in in_workbook else None) for mart in chosen
                    ]
                    write_workbook(Path(aside, WORKBOOK_NAME), sheets)
                for mart in chosen:
                    if mart not in in_workbook:
                        _write_csv(marts, mart, Path(aside, f"{mart.name}.csv"))
                if keeps_files_private(workspace):
                    make_private(*Path(aside).iterdir())
                return [path.replace(folder / path.name) for path in sorted(Path(aside).iterdir())]
        except OSError as error:
            raise InputError(
                f"The export cannot be written to {folder}: {error.strerror or error}. "
                "Close its files, or give another --output."
            ) from error


def _chosen(published: list[PublishedMart], names: Sequence[str]) -> list[PublishedMart]:
    known = [mart.name for mart in published]
    for name in names:
        if name not in known:
            raise InputError(f"--table {name} is not a mart. They are {', '.join(known)}.")
    return [mart for mart in published if not names or mart.name in names]


def _batches(marts: Database, mart: PublishedMart, columns: str = "*") -> Iterator[pa.RecordBatch]:
    report_progress(mart.name)
    order = ", ".join(f"source.{identifier(name)}" for name in mart.key)
    yield from marts.batches(f"select {columns} from mart.{identifier(mart.name)} as source order by {order}")


def _write_csv(marts: Database, mart: PublishedMart, path: Path) -> None:
    starts = ", ".join(map(literal, FORMULA_STARTS))
    columns = ", ".join(
        f"if({name}[1] in ({starts}), '''' || {name}, {name}) as {name}" if column.type == "VARCHAR" else name
        for column in mart.columns
        for name in [identifier(column.name)]
    )
    with path.open("wb") as stream:
        stream.write((",".join(column.name for column in mart.columns) + "\n").encode())
        for batch in _batches(marts, mart, columns):
            pyarrow.csv.write_csv(batch, stream, pyarrow.csv.WriteOptions(include_header=False))
