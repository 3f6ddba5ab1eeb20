"""The error and the cost of a large sector's loss distributions, on real banks' book pds.

The pooled Gaussian model is compared with the exact one on samples of banks, and both models with a
simulation of all the banks at the end of 2009.

Run: python -m benchmarks.sector_losses DATA/us-banks-2001-2020
"""

import sys
import time
from collections.abc import Iterator
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.special import ndtr, ndtri

from riskmodels.arrays import Floats
from riskmodels.credit import book_asset_vol, distance_to_default
from riskmodels.sector import Losses, gaussian_losses, poisson_gamma_losses

CONFIDENCE, CORRELATION, RATE = 0.99, 0.5, 0.02
TARGET_ERROR, TARGET_SECONDS = 0.005, 0.06
DRAWS, DRAWS_AT_ONCE = 200_000, 1000


def sectors(source: Path) -> Iterator[tuple[int, Floats, Floats]]:
    """Each year's end, with the banks' losses in a default and their pds from five years of assets."""
    rows = pd.read_parquet(source / "feeds" / "statements")
    ends = pd.to_datetime(rows["period_end"])
    rows = rows.assign(year=ends.dt.year)[ends.dt.month == 12]
    assets, equity = (
        rows.pivot_table(name, "bank_id", "year").astype(float) for name in ("total_assets", "total_equity")
    )
    for year in assets.columns[2:]:
        value, debt = assets[year].to_numpy(), (assets - equity)[year].to_numpy()
        vol = book_asset_vol(assets.loc[:, year - 4 : year])
        ok = (debt > 0) & (vol > 0)
        yield year, 0.45 * debt[ok], ndtr(-distance_to_default(value[ok], vol[ok], debt[ok], RATE))


def errors(found: Losses, true: Losses) -> list[float]:
    """Of the VaR and the ES, and the largest of any contribution as a share of the ES."""
    worst = np.abs(found.contributions - true.contributions).max()
    return [abs(found.var / true.var - 1), abs(found.es / true.es - 1), worst / true.es]


def simulated(sizes: Floats, pds: Floats, is_gaussian: bool) -> Losses:
    """The factor is stratified, with most draws in bad years, and each draw is weighted to undo that."""
    position = (np.arange(DRAWS) + 0.5) / DRAWS
    level, chances = position**3, 3 * position**2 / DRAWS

    def bank_losses() -> Iterator[Floats]:
        rng = np.random.default_rng(0)
        for levels in level.reshape(-1, DRAWS_AT_ONCE, 1):
            if is_gaussian:
                bars = (ndtri(pds) - np.sqrt(CORRELATION) * ndtri(levels)) / np.sqrt(1 - CORRELATION)
                yield sizes * (rng.standard_normal(bars.shape, dtype=np.float32) < bars)
            else:
                # A gamma factor of variance 1 is exponential.
                yield sizes * rng.poisson(pds * -np.log(levels))

    totals = np.concatenate([draws.sum(axis=1) for draws in bank_losses()])
    order = np.argsort(-totals)
    var = totals[order][np.searchsorted(np.cumsum(chances[order]), 1 - CONFIDENCE)]
    in_tail = chances * (totals >= var)
    weights = (in_tail / in_tail.sum()).reshape(-1, DRAWS_AT_ONCE)
    contributions = np.sum([part @ draws for part, draws in zip(weights, bank_losses(), strict=True)], axis=0)
    return Losses(sizes @ pds, var, contributions.sum(), contributions)


def show(label: str, found: list[float]) -> None:
    print(f"{label:44} VaR {found[0]:.2%}, ES {found[1]:.2%}, a contribution {found[2]:.3%} of ES")


def main(source: Path) -> int:
    years, rng = {year: banks for year, *banks in sectors(source)}, np.random.default_rng(0)
    gaussian_losses(*years[2009], CORRELATION, CONFIDENCE)  # so that imports are not timed
    start = time.process_time()
    for sizes, pds in years.values():
        gaussian_losses(sizes, pds, CORRELATION, CONFIDENCE)
        poisson_gamma_losses(sizes, pds, 1, CONFIDENCE)
    seconds = (time.process_time() - start) / len(years)
    n_banks = np.mean([len(sizes) for sizes, _ in years.values()])
    print(f"Both models of {n_banks:,.0f} banks: {1000 * seconds:.0f} ms of CPU")

    found = []
    for year, n_banks, correlation in product((2004, 2009, 2019), (101, 300), (0.1, 0.5, 0.9)):
        sample = rng.choice(np.array(years[year]), n_banks, replace=False, axis=1)
        exact = gaussian_losses(*sample, correlation, CONFIDENCE, exact_up_to=n_banks)
        found.append(errors(gaussian_losses(*sample, correlation, CONFIDENCE), exact))
    show(f"Against the exact model, worst of {len(found)}:", np.max(found, axis=0))

    sizes, pds = years[2009]
    gaussian = gaussian_losses(sizes, pds, CORRELATION, CONFIDENCE)
    poisson_gamma = poisson_gamma_losses(sizes, pds, 1, CONFIDENCE)
    for name, model in (("Gaussian", gaussian), ("Poisson-gamma", poisson_gamma)):
        found.append(errors(model, simulated(sizes, pds, model is gaussian)))
        show(f"{name}, {len(sizes):,} banks simulated:", found[-1])
    return 0 if np.max(found) <= TARGET_ERROR and seconds <= TARGET_SECONDS else 1


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
