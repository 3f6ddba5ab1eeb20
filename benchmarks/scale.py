"""Full runs of 20 and 200 simulated banks over 20 years, and one more day for the 200.

Targets: time grows at most 11 times, memory stays under 4 GB, and the day costs a tenth of the full run.
Run: python -m benchmarks.scale [FOLDER]   (a folder keeps the workspaces, for profiling)
"""

import os
import sys
import tempfile
import time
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


def full_and_daily_runs(n_banks: int, folder: Path) -> tuple[Timing, Timing]:
    """The day ends a month, a quarter and a year, so it is the dearest there is: the studies are redone."""
    system = simulate(Scenario(n_banks=n_banks, years=YEARS))
    prices = system.feeds["prices"]
    is_last_day = prices["date"] == prices["date"].max()
    before = {
        feed: rows[rows["date"] < prices["date"].max()] if "date" in rows else rows
        for feed, rows in system.feeds.items()
    }
    full = timed_run(write(BankingSystem(before, pd.DataFrame()), folder))
    new_file = folder / "feeds/prices/last day.csv"
    prices[is_last_day].to_csv(new_file, index=False)
    age(new_file)
    return full, timed_run(folder)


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
    small, _ = full_and_daily_runs(20, root / "20")
    print(f"20 banks: {small}")
    large, daily = full_and_daily_runs(200, root / "200")
    print(f"200 banks: {large}\none more day: {daily}")
    for label, less in (("with start-up", 0), ("start-up apart", fixed.seconds)):
        growth = (large.seconds - less) / (small.seconds - less)
        share = (daily.seconds - less) / (large.seconds - less)
        print(f"{label}: time grows {growth:.1f} times (target 11); the day costs {share:.3f} (target 0.1)")
    print(f"peak memory: {max(large.peak_gigabytes, daily.peak_gigabytes):.2f} GB (target 4)")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(sys.argv[1] if sys.argv[1:] else scratch).resolve())
