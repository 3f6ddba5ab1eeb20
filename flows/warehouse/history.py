"""The folder `history/`, which holds what each run published, and reading a past publication from it.

A run's folder has a Parquet file for each mart that changed, with only the rows that did. Nothing in it is
written twice, so a reader needs no lock. docs/history.md describes the format.
"""

import glob
import json
from dataclasses import asdict, dataclass
from datetime import datetime
from pathlib import Path

from flows.common.sql import Query, identifier, literal
from flows.common.workspace import Workspace
from flows.errors import BankriskError
from flows.warehouse.database import Database

MANIFEST = "run.json"


class DamagedHistoryError(BankriskError):
    def __init__(self, path: Path) -> None:
        super().__init__(f"{path} is missing or has been altered. Restore it from a backup.")


@dataclass(frozen=True)
class RecordedMart:
    key: list[str]
    is_whole: bool
    """Its file has all the rows, as it must at first and whenever the columns change."""
    n_bytes: int
    """Of its file. It is 0 if nothing changed, and there is no file."""


@dataclass(frozen=True)
class RecordedRun:
    run_id: int
    published_at: datetime
    follows: int | None
    """The run whose marts these files change."""
    marts: dict[str, RecordedMart]

    def write(self, folder: Path) -> None:
        (folder / MANIFEST).write_text(json.dumps(asdict(self), default=str), encoding="utf-8")


@dataclass(frozen=True)
class History:
    workspace: Workspace

    def folder(self, run_id: int) -> Path:
        return self.workspace.history / f"{run_id:06}"

    def run_ids(self) -> list[int]:
        if not self.workspace.history.exists():
            return []
        return sorted(int(path.name) for path in self.workspace.history.iterdir() if path.name.isdecimal())

    def run(self, run_id: int) -> RecordedRun:
        path = self.folder(run_id) / MANIFEST
        try:
            noted = json.loads(path.read_bytes())
            marts = {name: RecordedMart(**mart) for name, mart in noted["marts"].items()}
            return RecordedRun(run_id, datetime.fromisoformat(noted["published_at"]), noted["follows"], marts)
        except (FileNotFoundError, ValueError, LookupError, TypeError) as error:
            raise DamagedHistoryError(path) from error

    def files(self, run: RecordedRun) -> dict[str, list[Path]]:
        """For each mart, its last whole copy and then its changes. A gap would give wrong figures."""
        files: dict[str, list[Path]] = {name: [] for name in run.marts}
        unfinished = set(run.marts)
        while True:
            for name in sorted(unfinished):
                path, mart = self.folder(run.run_id) / f"{name}.parquet", run.marts[name]
                if mart.n_bytes:
                    if not path.is_file() or path.stat().st_size != mart.n_bytes:
                        raise DamagedHistoryError(path)
                    files[name].insert(0, path)
                if mart.is_whole:
                    unfinished.remove(name)
            if not unfinished or run.follows is None:
                return files
            run = self.run(run.follows)

    def attach(self, database: Database, run: RecordedRun, catalog: str) -> list[str]:
        """Make the run's marts readable as `<catalog>.mart.<name>`, and return the paths that this reads."""
        files = self.files(run)
        database.execute(f"attach ':memory:' as {catalog}; create schema {catalog}.mart")
        for name, paths in files.items():
            parts = {
                # DuckDB would take a folder named `[2024]` for a pattern.
                "files": [literal(glob.escape(str(path))) for path in paths],
                "key": [identifier(column) for column in run.marts[name].key],
                "whole_run_id": str(int(paths[0].parent.name)),
            }
            database.create(f"view {catalog}.mart.{name}", Query.from_file("warehouse/recorded_mart", parts))
        paths_read = [str(path) for paths in files.values() for path in paths]
        return [*paths_read, *map(glob.escape, paths_read)]
