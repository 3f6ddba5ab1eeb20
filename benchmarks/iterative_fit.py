"""Time `iterative` against the `merton` package's `vassalou_xing` on the same windows.

    python -m benchmarks.iterative_fit [--windows N]

Needs the `bench` extra. Times are CPU seconds on one thread, so other work on the machine barely
moves the ratio. Compilation goes to an empty cache and is reported apart. The exit status is 1 if
the speed-up misses its target or the two disagree.
"""

import argparse
import os
import tempfile
import time
from collections.abc import Callable
from statistics import median

import numpy as np
from scipy.special import ndtr

from riskmodels.arrays import Floats

TARGET_SPEED_UP = 100
# The peer stops when a step moves s by under 1e-6, which can leave it some 1e-5 from the fixed point.
AGREEMENT = 1e-3
DAYS, DEBT, RATE = 251, 100.0, 0.02


def simulate_equity(n_windows: int) -> Floats:
    """One row a bank: a year of calls on assets 2-20% above debt, with volatilities of 1-6%."""
    rng = np.random.default_rng(0)
    vol = rng.uniform(0.01, 0.06, (n_windows, 1))
    first_assets = DEBT * rng.uniform(1.02, 1.20, (n_windows, 1))
    assets = first_assets * np.exp(np.cumsum(vol / np.sqrt(252) * rng.standard_normal((n_windows, DAYS)), 1))
    d1 = (np.log(assets / DEBT) + RATE + vol**2 / 2) / vol
    return np.asarray(assets * ndtr(d1) - DEBT * np.exp(-RATE) * ndtr(d1 - vol))


def cpu_seconds(work: Callable[[], object]) -> float:
    began = time.process_time()
    work()
    return time.process_time() - began


def compare(n_windows: int) -> bool:
    # Imported here because numba reads the cache folder from the environment on import.
    from merton.calibration.vassalou_xing import vassalou_xing

    from riskmodels.credit.equity_windows import EquityWindows, FitOptions
    from riskmodels.credit.iterative import iterative
    from riskmodels.credit.mle import mle

    equity = simulate_equity(n_windows)
    starts = np.arange(n_windows) * DAYS
    options = FitOptions(threads=1)

    def windows() -> EquityWindows:
        return EquityWindows.rolling(equity.ravel(), starts, starts + DAYS, DEBT, RATE)

    def peer(row: Floats) -> float:
        return float(vassalou_xing(equity=row, debt=DEBT, rf=RATE, T=1.0).asset_vol)

    cold = cpu_seconds(lambda: iterative(EquityWindows.single(equity[0], DEBT, RATE), options))
    ours = median(cpu_seconds(lambda: iterative(windows(), options)) for _ in range(9))
    likelihood = median(cpu_seconds(lambda: mle(windows(), options)) for _ in range(9))
    peer(equity[0])
    peer_vols: list[float] = []
    theirs = cpu_seconds(lambda: peer_vols.extend(map(peer, equity)))
    gap = np.max(np.abs(iterative(windows(), options).asset_vol / peer_vols - 1))

    print(f"{n_windows} windows of {DAYS - 1} returns; CPU time on one thread")
    print(f"cold compilation     {cold:10.2f} s")
    for name, seconds in [("vassalou_xing", theirs), ("iterative", ours), ("mle", likelihood)]:
        print(f"{name:<20} {1e3 * seconds / n_windows:10.3f} ms a fit")
    print(f"speed-up             {theirs / ours:10.0f} x (target {TARGET_SPEED_UP})")
    print(f"largest gap in s     {gap:10.1e} relative (limit {AGREEMENT:.0e})")
    return bool(theirs / ours >= TARGET_SPEED_UP and gap <= AGREEMENT)


def main() -> int:
    parser = argparse.ArgumentParser(description="Time iterative against merton's vassalou_xing.")
    parser.add_argument("--windows", type=int, default=50)
    n_windows = parser.parse_args().windows
    if n_windows < 1:
        parser.error("--windows must be at least 1")
    with tempfile.TemporaryDirectory() as cache:
        os.environ["NUMBA_CACHE_DIR"] = cache
        return 0 if compare(n_windows) else 1


if __name__ == "__main__":
    raise SystemExit(main())
