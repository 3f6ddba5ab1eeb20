"""The vectorised Merton solver against `scipy.optimize.fsolve` called once a row. Target: 200 times.

Run: python -m benchmarks.merton_solver
"""

import time
from collections.abc import Callable

import numpy as np
from scipy.optimize import fsolve
from scipy.special import ndtr
from scipy.stats import norm

from riskmodels.arrays import Floats
from riskmodels.credit import solve_assets

TARGET = 200
ROWS = 200_000
PEER_ROWS = 1_000
REPEATS = 5


def fsolve_row(equity: float, equity_vol: float, rate: float, cdf: Callable[[float], float]) -> Floats:
    """Asset value and volatility for a debt of 1, from the usual starting point."""

    def residuals(unknowns: Floats) -> list[float]:
        value, vol = unknowns
        d1 = (np.log(value) + rate + vol**2 / 2) / vol
        delta = cdf(d1)
        return [
            value * delta - np.exp(-rate) * cdf(d1 - vol) - equity,
            delta * vol * value - equity_vol * equity,
        ]

    return fsolve(residuals, [equity + 1, equity_vol * equity / (equity + 1)], full_output=True)[0]


def best_cpu_seconds(work: Callable[[], object]) -> float:
    timings = []
    for _ in range(REPEATS):
        start = time.process_time()
        work()
        timings.append(time.process_time() - start)
    return min(timings)


def main() -> None:
    # Banks from calm to distressed: equity of 1% to 50% of debt, at 15% to 120% volatility.
    rng = np.random.default_rng(0)
    equity = np.exp(rng.uniform(np.log(0.01), np.log(0.5), ROWS))
    equity_vol = np.exp(rng.uniform(np.log(0.15), np.log(1.2), ROWS))
    rate = rng.uniform(0, 0.1, ROWS)
    peer_rows = list(zip(equity, equity_vol, rate, strict=True))[:PEER_ROWS]

    fit = solve_assets(equity, equity_vol, 1.0, rate)
    peer_vol = np.array([fsolve_row(*row, ndtr)[1] for row in peer_rows])
    agreeing = np.isclose(peer_vol, fit.asset_vol[:PEER_ROWS], rtol=1e-6).mean()
    ours = best_cpu_seconds(lambda: solve_assets(equity, equity_vol, 1.0, rate)) / ROWS
    print(f"solve_assets: {ours * 1e6:.3f} µs a row; fsolve agrees to 1e-6 on {agreeing:.1%} of rows")

    for name, cdf in [("scipy.stats.norm.cdf", norm.cdf), ("scipy.special.ndtr", ndtr)]:
        peer = best_cpu_seconds(lambda cdf=cdf: [fsolve_row(*row, cdf) for row in peer_rows]) / PEER_ROWS
        print(f"fsolve with {name}: {peer * 1e6:.0f} µs a row; {peer / ours:.0f} times (target {TARGET})")


if __name__ == "__main__":
    main()
