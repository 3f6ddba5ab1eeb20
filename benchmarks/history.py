"""What keeping the history costs in daily use: sixty runs, each with one more day.

Targets: a year of them adds under a quarter to the workspace, and the history under a tenth to a run.
Run: python -m benchmarks.history WORKSPACE   (it runs on a copy of the feeds)
"""

import statistics
import sys
import tempfile
import time
from itertools import pairwise
from pathlib import Path

from benchmarks.timed_runner import TimedRunner
from benchmarks.workspaces import Feeds
from flows.common.workspace import Workspace
from flows.pipeline import run_pipeline

N_DAYS, DAYS_A_YEAR = 60, 252


def megabytes(path: Path) -> float:
    """On the disk, where even a small file takes a block."""
    return sum(each.stat().st_blocks * 512 for each in (path, *path.rglob("*"))) / 1e6


def main(source: Path, folder: Path) -> None:
    feeds, workspace = Feeds.read(source), Workspace(folder)
    # They begin in mid-month and take in a quarter's end, at which the studies are redone.
    days = sorted(feeds.known_on("prices").unique())[-N_DAYS - 31 : -30]
    run_pipeline(feeds.deliver(folder, until=days[0]))
    parts = (workspace.root, workspace.history, workspace.warehouse, workspace.published)
    sizes, shares = [[megabytes(part) for part in parts]], []
    for after, until in pairwise(days):
        feeds.deliver(folder, after, until)
        runner, start = TimedRunner(time.perf_counter), time.perf_counter()
        run_pipeline(folder, runner=runner)
        seconds, kept = time.perf_counter() - start, runner.seconds["history"] + runner.seconds["revisions"]
        shares.append(kept / (seconds - kept))
        sizes.append([megabytes(part) for part in parts])
        print(f"{until:%Y-%m-%d}: {seconds:.1f} s, of which {kept:.2f} s;", *(f"{n:.1f}" for n in sizes[-1]))
    print(f"The history and the revisions add {statistics.median(shares):.1%} to a run (target 10%).")
    # DuckDB's files first gain some free space, which they then reuse. So the later half gives the pace.
    half = N_DAYS // 2
    for part, column in zip(parts, zip(*sizes, strict=True), strict=True):
        a_day = statistics.linear_regression(range(half + 1), column[half:]).slope
        in_a_year = column[-1] - column[0] + a_day * (DAYS_A_YEAR - N_DAYS)
        print(f"{part.name}: {column[0]:.1f} MB, and {in_a_year:.1f} more in a year,", end=" ")
        print(f"{in_a_year / sizes[0][0]:.1%} of the workspace (target 25% in all)")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(sys.argv[1]), Path(scratch, "workspace"))
