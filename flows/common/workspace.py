"""Where things are in a workspace folder."""

from dataclasses import dataclass
from pathlib import Path

from flows.errors import InputError

FICTIONAL_NOTICE = (
    "The banks, countries and figures of this demo are fictional: a seeded simulation made them all."
)


@dataclass(frozen=True)
class Workspace:
    root: Path

    @classmethod
    def open(cls, folder: Path | str) -> "Workspace":
        """The workspace in `folder`, which must already be one."""
        workspace = cls(Path(folder).resolve())
        if not workspace.root.is_dir():
            cause = "is a file, not a folder" if workspace.root.exists() else "does not exist"
        elif workspace.feeds.is_dir() or workspace.settings_file.is_file() or workspace.warehouse.is_file():
            return workspace
        else:
            cause = "has no feeds folder and no bankrisk.toml"
        raise InputError(
            f"{folder} is not a workspace: it {cause}. Check the path, or make one with `bankrisk init`."
        )

    @property
    def settings_file(self) -> Path:
        return self.root / "bankrisk.toml"

    @property
    def fictional_marker(self) -> Path:
        """A file that is there only if the banks are simulated."""
        return self.root / "FICTIONAL.txt"

    @property
    def feeds(self) -> Path:
        return self.root / "feeds"

    @property
    def warehouse(self) -> Path:
        return self.root / "warehouse.duckdb"

    @property
    def published(self) -> Path:
        return self.root / "published"

    @property
    def marts(self) -> Path:
        return self.published / "marts.duckdb"

    @property
    def report(self) -> Path:
        return self.published / "report.html"

    @property
    def warehouse_log(self) -> Path:
        """DuckDB's log of what is not yet in the warehouse's own file. It outlasts a run that is killed."""
        return self.root / "warehouse.duckdb.wal"

    @property
    def history(self) -> Path:
        return self.root / "history"

    @property
    def archives(self) -> Path:
        return self.root / "archives"

    @property
    def mappings(self) -> Path:
        return self.root / "mappings"

    @property
    def private(self) -> Path:
        """The lock, Prefect's records and a publication under construction."""
        return self.root / ".bankrisk"

    @property
    def id_file(self) -> Path:
        """It tells this workspace from others at the same path, on a Prefect server that they share."""
        return self.private / "workspace-id"

    @property
    def postgres_in_doubt(self) -> Path:
        """A file that is there while PostgreSQL may show another run than `published/` does."""
        return self.private / "postgres-in-doubt"
