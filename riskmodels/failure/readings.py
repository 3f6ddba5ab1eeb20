"""The drivers as a model of several countries reads them: corrected, and set against the bank's peers."""

from collections.abc import Mapping

import numpy as np

from riskmodels.arrays import Floats
from riskmodels.failure.drivers import RANK, TRAVELLING_RANKS
from riskmodels.failure.level import Panel, in_steps, medians_of
from riskmodels.validation import ranks_within

# The median US bank grows by about this much a year. What a system grows beyond it is mostly inflation.
USUAL_GROWTH = 0.05
FEWEST_PEERS = 5


def corrected(values: Mapping[str, Floats], panel: Panel | None) -> dict[str, Floats]:
    """A correction whose input is unknown changes nothing. Without a panel there are no peers."""
    known = {name: np.nan_to_num(values[name]) for name in ("hidden_to_assets", "hidden_to_weighted_assets")}
    # Equity also falls by dividends, buy-backs and market values, and the level of equity already shows that.
    equity_growth = np.fmax(values["equity_growth"], np.minimum(values["income_to_equity"], 0))
    equity_growth = np.where(np.isnan(values["equity_growth"]), np.nan, equity_growth)
    # A day with no trade says nothing about risk, so a frozen price keeps the volatility that it last had.
    traded_share = np.maximum(1 - np.nan_to_num(values["recent_flat_share"]), 1e-6)
    ranked = {name: values[source] for name, source in TRAVELLING_RANKS.items()}
    ranked |= {name: column for name, column in values.items() if name.startswith(RANK)}
    nominal = {"equity_growth": equity_growth, "asset_growth": values["asset_growth"]}
    real = {
        "equity_growth": _less_inflation(equity_growth, values["year_growth"], panel),
        "asset_growth": _less_inflation(values["asset_growth"], values["asset_growth"], panel),
    }
    # This also hides a boom that all share. Beside a share price, that costs more than inflation does.
    is_listed = np.isfinite(values["recent_equity_vol"])
    return {
        **values,
        **{name: np.where(is_listed, nominal[name], real[name]) for name in real},
        "equity_to_assets": values["equity_to_assets"] - known["hidden_to_assets"],
        "tier1_ratio": values["tier1_ratio"] - known["hidden_to_weighted_assets"],
        "recent_equity_vol": values["recent_equity_vol"] / np.sqrt(traded_share),
        **{name: _ranks(column, panel) for name, column in ranked.items()},
    }


def peer_medians(values: Floats, panel: Panel | None) -> Floats:
    """For each row, the median of its peers, or NaN where there are too few."""
    if panel is None or panel.peers is None:
        return np.full(len(values), np.nan)
    known = np.isfinite(values) & (panel.peers >= 0)
    counts = np.bincount(panel.peers[known], minlength=panel.peers.max() + 2).astype(float)
    medians = medians_of(values[known], panel.peers[known], counts)
    return np.asarray(np.where(counts >= FEWEST_PEERS, medians, np.nan)[panel.peers])


def _less_inflation(growth: Floats, growth_of_assets: Floats, panel: Panel | None) -> Floats:
    of_system = np.fmax(np.round(peer_medians(growth_of_assets, panel), 2), USUAL_GROWTH)
    deflated = (1 + growth) * (1 + USUAL_GROWTH) / (1 + of_system) - 1
    return np.asarray(np.where(of_system > USUAL_GROWTH, deflated, growth))


def _ranks(values: Floats, panel: Panel | None) -> Floats:
    if panel is None or panel.peers is None or not np.isfinite(values).any():
        return np.full(len(values), np.nan)
    of_peers = np.where(panel.peers >= 0, values, np.nan)
    return in_steps(ranks_within(of_peers, np.maximum(panel.peers, 0), FEWEST_PEERS))
