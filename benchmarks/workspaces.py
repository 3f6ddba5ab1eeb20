"""Workspaces for the benchmarks, with their newest data held back to be delivered later."""

import os
import shutil
import time
from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd

from flows.common.feeds import FEEDS
from flows.sample import Scenario, simulate
from flows.settings import Settings

LAG = pd.Timedelta(days=Settings().statements.publication_lag_days)


@dataclass(frozen=True)
class Feeds:
    rows: dict[str, pd.DataFrame]

    @classmethod
    def read(cls, workspace: Path) -> "Feeds":
        """From files that have the feeds' own columns."""

        def read_file(path: Path) -> pd.DataFrame:
            return (
                pd.read_parquet(path)
                if path.suffix == ".parquet"
                else pd.read_csv(path, dtype={"bank_id": str})
            )

        folders = sorted(workspace.glob("feeds/*"))
        return cls({feed.name: pd.concat(map(read_file, sorted(feed.iterdir()))) for feed in folders})

    @classmethod
    def simulated(cls, n_banks: int, years: int) -> "Feeds":
        return cls(simulate(Scenario(n_banks=n_banks, years=years)).feeds)

    def every_nth_bank(self, n: int) -> "Feeds":
        return self.of_banks(self.rows["banks"]["bank_id"][::n])

    def of_banks(self, kept: "pd.Series[str]") -> "Feeds":
        return replace(
            self,
            rows={
                name: rows[rows["bank_id"].isin(kept)] if "bank_id" in rows else rows
                for name, rows in self.rows.items()
            },
        )

    def known_on(self, feed: str) -> "pd.Series[pd.Timestamp]":
        rows = self.rows[feed]
        days = pd.to_datetime(rows[FEEDS[feed].date_column])
        if feed != "statements":
            return days
        return (
            pd.to_datetime(rows["published_on"]).fillna(days + LAG) if "published_on" in rows else days + LAG
        )

    def deliver(
        self, folder: Path, after: pd.Timestamp | None = None, until: pd.Timestamp | None = None
    ) -> Path:
        """Write the rows that became public between two days, as one file a feed."""
        for feed, rows in self.rows.items():
            if FEEDS[feed].date_column:
                days = self.known_on(feed)
                rows = rows[(days > (after or pd.Timestamp.min)) & (days <= (until or pd.Timestamp.max))]
            elif after:
                continue
            if len(rows):
                path = folder / "feeds" / feed / f"{f'after {after:%Y-%m-%d}' if after else 'history'}.csv"
                path.parent.mkdir(parents=True, exist_ok=True)
                rows.to_csv(path, index=False)
                _age(path)
        return folder


def copy_feeds(source: Path, folder: Path) -> Path:
    shutil.copytree(source / "feeds", folder / "feeds", copy_function=shutil.copyfile)
    for path in folder.rglob("*"):
        path.chmod(0o755 if path.is_dir() else 0o644)
        _age(path)
    return folder


def _age(path: Path) -> None:
    """A run waits a second for a file that has only just been written, and a scheduled one finds none."""
    os.utime(path, (time.time() - 60,) * 2)
