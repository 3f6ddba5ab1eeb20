"""Contagion from interbank totals: its memory among 5,000 banks, and its miss on Argentina's real exposures.

Target: under 1 GB.
Run: python -m benchmarks.contagion DATA/argentina-1997-2001
"""

import sys
import time
import tracemalloc
from pathlib import Path

import numpy as np
import pandas as pd

from riskmodels.scenarios import Exposures, cascades, maximum_entropy
from riskmodels.scenarios.contagion import Claims

N_BANKS = 5000


def among_many() -> None:
    rng = np.random.default_rng(0)
    size = rng.lognormal(0, 1.8, N_BANKS)
    tracemalloc.start()
    start = time.perf_counter()
    claims = maximum_entropy(*(size * rng.uniform(0, 0.5, N_BANKS) for _ in range(2)))
    most = max(len(each.failed) for each in cascades(claims, size * rng.uniform(0, 0.1, N_BANKS), 1))
    seconds, megabytes = time.perf_counter() - start, tracemalloc.get_traced_memory()[1] / 1e6
    print(
        f"{N_BANKS:,} banks, of which up to {most:,} fall: {seconds:.1f} s, {megabytes:.1f} MB (target 1,000)"
    )


def in_argentina(folder: Path) -> None:
    statements = pd.read_csv(folder / "feeds/statements/statements.csv")
    for day, loans in pd.read_csv(folder / "exposures.csv").groupby("date"):
        equity = statements[statements.period_end == day].set_index("bank_id").total_equity.dropna()
        known = loans[loans.bank_id.isin(equity.index) & loans.borrower_id.isin(equity.index)]
        lender, borrower = (equity.index.get_indexer(known[side]) for side in ("bank_id", "borrower_id"))
        real = np.zeros((len(equity), len(equity)))
        np.add.at(real, (lender, borrower), known.amount)
        even = maximum_entropy(real.sum(axis=1), real.sum(axis=0))
        misplaced = np.abs(even.matrix() - real).sum() / 2 / real.sum()
        print(f"{day}: {len(equity)} banks, {misplaced:.0%} of the amount misplaced")
        ways: dict[str, tuple[Claims, np.ndarray]] = {
            "real": (Exposures(lender, borrower, known.amount, len(equity)), real),
            "from totals": (even, even.matrix()),
        }
        for way, (claims, matrix) in ways.items():
            falls = [sum(len(c.failed) for c in cascades(claims, equity, share)) for share in (0.45, 1)]
            largest = (matrix.max(axis=1) / equity)[equity > 0]
            print(
                f"  {way}: {np.count_nonzero(matrix):,} links, {(largest > 0.25).sum()} banks with one "
                f"over a quarter of their equity, {falls[0]} failures at a loss of 45%, {falls[1]} at 100%"
            )


if __name__ == "__main__":
    among_many()
    in_argentina(Path(sys.argv[1]))
