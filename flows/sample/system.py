"""A simulated banking system: its feeds, and the truth behind them."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from flows.sample.assets import simulate_assets
from flows.sample.banks import banks_feed, draw_banks
from flows.sample.economy import macro_feed, rates_feed, simulate_economy
from flows.sample.faults import with_faults
from flows.sample.market_feeds import actions_feed, cds_feed, is_open, long_frame, prices_feed
from flows.sample.scenario import Scenario
from flows.sample.statements import statements_feed


@dataclass(frozen=True)
class BankingSystem:
    feeds: dict[str, pd.DataFrame]
    truth: pd.DataFrame
    """`asset_value`, `asset_vol`, `liabilities` and `equity_value` for each `bank_id` and `date`."""

    def write(self, folder: Path) -> None:
        """Write the feeds as a workspace's CSV files: prices by year, and one file for each of the others."""
        for feed, frame in self.feeds.items():
            target = folder / "feeds" / feed
            target.mkdir(parents=True, exist_ok=True)
            files = frame.groupby(frame["date"].dt.year) if feed == "prices" else [(feed, frame)]
            for name, rows in files:
                rows.to_csv(target / f"{name}.csv", index=False, float_format="%.15g", lineterminator="\n")


def simulate(scenario: Scenario) -> BankingSystem:
    """The same scenario always gives the same system."""
    rng = np.random.default_rng(scenario.seed)
    economy = simulate_economy(scenario, rng)
    banks = draw_banks(scenario, rng)
    paths = simulate_assets(scenario, banks, economy, rng)
    feeds = {
        "banks": banks_feed(scenario, banks),
        "prices": prices_feed(scenario, banks, paths, rng),
        "statements": statements_feed(scenario, banks, economy, paths, rng),
        "rates": rates_feed(scenario, economy),
        "actions": actions_feed(scenario, banks, paths),
        "macro": macro_feed(scenario, economy, rng),
        "cds": cds_feed(scenario, banks, paths, rng),
    }
    truth = long_frame(
        scenario.days,
        banks,
        is_open(scenario, banks),
        asset_value=paths.asset_value,
        asset_vol=paths.asset_vol,
        liabilities=paths.liabilities,
        equity_value=paths.equity,
    )
    return BankingSystem(with_faults(feeds) if scenario.eventful else feeds, truth)
