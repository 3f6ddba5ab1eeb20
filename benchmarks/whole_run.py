"""A whole `bankrisk run`, against what its daily VaR fits alone would cost in `arch` and SciPy.

Targets: 100 times faster, in under 2 GB.
Run: python -m benchmarks.whole_run WORKSPACE   (it runs on a copy of the feeds)
"""

import os
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from benchmarks.command import timed_run
from benchmarks.market_peers import REFERENCES, read_returns, sample_windows
from benchmarks.workspaces import copy_feeds
from flows.common.workspace import Workspace
from flows.sample import Scenario, simulate
from flows.warehouse.reader import open_marts
from riskmodels.arrays import Floats

WINDOWS = 300
# gpd_dynamic reuses the garch fit and needs a second tail fit. The methods with no fit count as free.
PEER_FITS = ("garch", "garch_t", "student_t", "gev", "gpd_static", "gpd_static")


def fit_by_peers(window: Floats) -> None:
    for method in PEER_FITS:
        REFERENCES[method].fit(window)


def peer_seconds_a_day(source: Path, cores: int) -> float:
    """Wall time, with every core at work."""
    windows = sample_windows(read_returns(source), WINDOWS)
    with ProcessPoolExecutor(cores) as pool:
        list(pool.map(fit_by_peers, windows[: 2 * cores]))
        start = time.perf_counter()
        list(pool.map(fit_by_peers, windows, chunksize=5))
        return (time.perf_counter() - start) / WINDOWS


def main(source: Path, scratch: Path) -> None:
    simulate(Scenario(n_banks=2, years=2)).write(scratch / "compile")
    timed_run(scratch / "compile")
    ours = timed_run(copy_feeds(source, scratch / "copy"))
    with open_marts(Workspace(scratch / "copy")) as marts:
        n_days = marts.value("select count(distinct (bank_id, date)) from fact_var_daily")
    cores = os.cpu_count() or 1
    a_day = peer_seconds_a_day(source, cores)
    print(f"bankrisk run, {n_days:,} bank-days: {ours} (target 2 GB)")
    print(
        f"arch and SciPy on {cores} cores: {1000 * a_day:.1f} ms a bank-day, {a_day * n_days:,.0f} s in all"
    )
    print(f"{a_day * n_days / ours.seconds:.0f} times faster (target 100)")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(sys.argv[1]), Path(folder))
