"""Full runs of 20 and 200 simulated banks over 20 years, and one more day for the 200.

Targets: time grows at most 11 times, memory stays under 4 GB, and the day costs a tenth of the full run.
Run: python -m benchmarks.scale [FOLDER]   (a folder keeps the workspaces, for profiling)
"""

import os
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from benchmarks.command import Timing, timed_run
from flows.sample import BankingSystem, Scenario, simulate

YEARS = 20


def write(system: BankingSystem, folder: Path) -> Path:
    system.write(folder)
    age(*folder.rglob("*.csv"))
    return folder


def age(*files: Path) -> None:
    """A run waits a second for a file that has only just been written, and a scheduled one finds none."""
    for file in files:
        os.utime(file, (time.time() - 60,) * 2)


def full_and_daily_runs(n_banks: int, folder: Path) -> Iterator[Timing]:
    """A full run, then an ordinary day, then the last of the year, for which the studies are redone."""
    feeds = simulate(Scenario(n_banks=n_banks, years=YEARS)).feeds
    prices = feeds["prices"]
    last_days = sorted(prices["date"].unique())[-2:]
    before = {
        feed: rows[rows["date"] < last_days[0]] if "date" in rows else rows for feed, rows in feeds.items()
    }
    yield timed_run(write(BankingSystem(before, pd.DataFrame()), folder))
    for day in last_days:
        new_file = folder / f"feeds/prices/{day:%Y-%m-%d}.csv"
        prices[prices["date"] == day].to_csv(new_file, index=False)
        age(new_file)
        yield timed_run(folder)


def start_up(folder: Path) -> Timing:
    """A run of one price: the server, the imports and every stage, with next to nothing to do."""
    file = folder / "feeds/prices/one.csv"
    file.parent.mkdir(parents=True)
    file.write_text("bank_id,date,close\nA,2020-01-02,1\n")
    age(file)
    return timed_run(folder)


def main(root: Path) -> None:
    timed_run(write(simulate(Scenario(n_banks=2, years=2)), root / "compile"))
    fixed = start_up(root / "empty")
    print(f"start-up: {fixed}")
    small = next(full_and_daily_runs(20, root / "20"))
    print(f"20 banks: {small}")
    large, *days = full_and_daily_runs(200, root / "200")
    print(f"200 banks: {large}\nan ordinary day: {days[0]}\nthe year's last day: {days[1]}")
    for label, less in (("with start-up", 0), ("start-up apart", fixed.seconds)):
        growth = (large.seconds - less) / (small.seconds - less)
        shares = " and ".join(f"{(day.seconds - less) / (large.seconds - less):.3f}" for day in days)
        print(f"{label}: time grows {growth:.1f} times (target 11); the days cost {shares} (target 0.1)")
    print(f"peak memory: {max(run.peak_gigabytes for run in (large, *days)):.2f} GB (target 4)")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(sys.argv[1] if sys.argv[1:] else scratch).resolve())
