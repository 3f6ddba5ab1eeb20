"""Compare the rolling VaR fits with arch, scivol and SciPy, and backtest every method.

    python -m benchmarks.rolling_fits WORKSPACE... [--windows N]

A workspace needs CSV or Parquet prices with bank_id, date and close. Needs the `bench` extra. Times are
CPU seconds on one thread, so other work on the machine barely moves the ratios. Ours are for the whole of
`forecast_var`: fit, VaR, ES and checks. Compilation goes to an empty cache and is reported apart. The exit
status is 1 if a speed-up or a likelihood misses its target.
"""

import os

# Set before NumPy loads: idle BLAS threads spin, and would be charged to the peers.
os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1", MKL_NUM_THREADS="1")

import argparse
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median

import numpy as np
import pandas as pd

from benchmarks import market_peers as peers
from riskmodels.arrays import Floats
from riskmodels.market import forecast_var
from riskmodels.market.backtest import backtest_var
from riskmodels.status import Status

TARGET_SPEED_UP = {"arch": 100, "scivol": 10, "SciPy": 200}
SHORTFALL, TARGET_SHARE = 0.01, 0.99
SCIVOL = {
    "garch": {"scivol": {}, "scivol, no mean": {"autoregressive": False}},
    "garch_t": {"scivol": {"student": True}},
}
TESTS = {"Kupiec": "kupiec_p", "Independence": "independence_p", "Cond. coverage": "cc_p", "DQ": "dq_p"}
WINDOW = peers.OPTIONS.window
FIRST_CALL = """
import time, numpy as np
from riskmodels.market import forecast_var
start = time.process_time()
forecast_var(np.random.default_rng(0).normal(size=250))
print(time.process_time() - start)
"""


def timed(work: Callable[[], object]) -> tuple[float, object]:
    start = time.process_time()
    result = work()
    return time.process_time() - start, result


def time_peer(fit: Callable[[Floats], object], windows: Floats) -> tuple[float, object]:
    fit(windows[0])  # imports and first-call costs are not counted
    return timed(lambda: [fit(window) for window in windows])


def compare_fits(windows: Floats) -> bool:
    n, origins = len(windows), np.arange(WINDOW - 1, windows.size, WINDOW)
    print("| Method | Ours, µs | Peer | Peer, ms | Speed-up | Compared | Within 0.01 | Ours higher |")
    print("|---|--:|---|--:|--:|--:|--:|--:|")
    met = True
    for method, reference in peers.REFERENCES.items():
        forecast = partial(forecast_var, windows.ravel(), [method], origins=origins, threads=1)
        ours = median(timed(forecast)[0] for _ in range(5))
        seconds, theirs = time_peer(reference.fit, windows)
        gain = (peers.our_log_likelihoods(method, windows) - theirs)[np.isfinite(theirs)]
        share = np.mean(gain >= -SHORTFALL)
        met &= share >= TARGET_SHARE
        rows = [(reference.peer, seconds, f"{len(gain)} | {share:.2%} | {np.mean(gain > SHORTFALL):.1%}")]
        for peer, model in SCIVOL.get(method, {}).items():
            rows.append((peer, time_peer(partial(peers.scivol_garch, **model), windows)[0], "- | - | -"))
        for peer, seconds, likelihoods in rows:
            met &= seconds / ours >= TARGET_SPEED_UP[peer.split(",")[0]]
            print(
                f"| `{method}` | {1e6 * ours / n:.0f} | {peer} | {1e3 * seconds / n:.1f} "
                f"| {seconds / ours:,.0f} | {likelihoods} |",
                flush=True,
            )
    return bool(met)


def backtest_methods(returns: dict[str, pd.Series]) -> None:
    """Each method over every bank's whole history."""
    rows, seconds = [], 0.0
    for series in returns.values():
        daily = series.to_numpy()
        spent, forecasts = timed(partial(forecast_var, daily, threads=1))
        seconds += spent
        for method, forecast in forecasts.items():
            for column, level in enumerate(peers.OPTIONS.levels):
                var, es = forecast.var[:-1, column], forecast.es[:-1, column]
                test = backtest_var(daily[1:], var, es, level, [WINDOW - 1], [len(var)])
                ok = forecast.status[WINDOW - 1 :, column] == Status.OK
                figures = {name: values[0] for name, values in vars(test).items()}
                rows.append({"method": method, "level": level, "ok": ok.sum(), "all": len(ok), **figures})

    days = sum(max(len(series) - WINDOW + 1, 0) for series in returns.values())
    print(f"\nAll methods on {days:,} bank-days: {seconds:.1f} s, {1e6 * seconds / days:.0f} µs a bank-day")
    for level, table in pd.DataFrame(rows).groupby("level"):
        print(f"\nAt {level}: medians of {len(returns)} banks, and the banks that pass at a size of 5%\n")
        print(f"| Method | `ok` | Violation ratio | {' | '.join(TESTS)} | Loss, bp | Z2 |")
        print("|---|" + "--:|" * (len(TESTS) + 4))
        for method, banks in table.groupby("method", sort=False):
            passes = " | ".join(str((banks[p] >= 0.05).sum()) for p in TESTS.values())
            print(
                f"| `{method}` | {banks['ok'].sum() / banks['all'].sum():.2%} "
                f"| {banks['violation_ratio'].median():.2f} | {passes} "
                f"| {1e4 * banks['quantile_loss'].median():.2f} | {banks['es_z2'].median():.2f} |"
            )


def time_compilation() -> None:
    """In fresh processes, as numba has by now settled on its cache folder in this one."""
    with tempfile.TemporaryDirectory() as cache:
        cold, warm = (
            float(
                subprocess.check_output(
                    [sys.executable, "-c", FIRST_CALL], env=os.environ | {"NUMBA_CACHE_DIR": cache}
                )
            )
            for _ in range(2)
        )
    print(f"First call of all methods: {cold:.1f} s with an empty cache, {warm:.1f} s with a full one")


def time_backtests(n_days: int = 5000, n_spans: int = 1000, repeats: int = 200) -> None:
    rng = np.random.default_rng(0)
    realised, var = rng.normal(size=n_days), rng.uniform(2, 2.6, n_days)
    starts, stops = np.sort(rng.integers(n_days, size=(2, n_spans)), axis=0)
    seconds, _ = timed(
        lambda: [backtest_var(realised, var, 1.15 * var, 0.99, starts, stops) for _ in range(repeats)]
    )
    print(f"Backtests of {n_spans:,} spans in {n_days:,} days: {1e3 * seconds / repeats:.2f} ms")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("workspaces", nargs="+", type=Path, metavar="WORKSPACE")
    parser.add_argument("--windows", type=int, default=500, help="windows sampled from each workspace")
    arguments = parser.parse_args()
    try:
        returns = {path.name: peers.read_returns(path) for path in arguments.workspaces}
    except FileNotFoundError as error:
        parser.error(str(error))

    time_compilation()
    time_backtests()
    met = True
    for name, banks in returns.items():
        print(f"\n## {name}: {arguments.windows} windows\n")
        met &= compare_fits(peers.sample_windows(banks, arguments.windows))
        backtest_methods(banks)
    print("\nEvery target is met." if met else "\nA target is missed.")
    return 0 if met else 1


if __name__ == "__main__":
    raise SystemExit(main())
