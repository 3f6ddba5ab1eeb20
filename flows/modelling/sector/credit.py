"""A sector's distances to default, implicit put and loss distribution in one period."""

from dataclasses import replace

import numpy as np
import pyarrow as pa

from flows.modelling.columns import only_where
from flows.modelling.sector.losses import BANK_LOSSES, SECTOR_LOSSES, loss_figures, loss_flags
from flows.modelling.sector.period import Columns, SectorPeriod, is_among
from flows.settings.sector import SectorSettings
from riskmodels.arrays import Floats
from riskmodels.credit import CreditOptions
from riskmodels.sector import Comovement, implicit_put, portfolio_dd

SECTOR_FIGURES = (
    *SECTOR_LOSSES,
    "liabilities_share",
    "mean_dd",
    "asset_weighted_dd",
    "portfolio_dd",
    "asset_correlation",
    "implicit_put",
)
BANK_FIGURES = ("pd", "implicit_put", *BANK_LOSSES)


def credit_inputs(members: pa.Table) -> Columns:
    return {
        "is_counted": is_among(members["status"], "ok"),
        "is_followed": ~is_among(members["dd_method"], None),
        "is_book": is_among(members["dd_method"], "book"),
    }


def contribution_columns(members: pa.Table, figures: Columns) -> dict[str, object]:
    """The banks' figures from `credit_figures`, beside what explains them."""
    copied = {name: members[name] for name in ("dd_method", "liabilities", "status")}
    return {**figures, **copied, "flags": only_where(is_among(members["status"], "ok"), members["flags"])}


def credit_figures(
    period: SectorPeriod, settings: SectorSettings, options: CreditOptions
) -> tuple[Columns, Columns]:
    """The sector's row, and its banks' contributions."""
    banks = period.banks
    is_counted, is_followed = banks["is_counted"], banks["is_followed"]
    counted = {name: values[is_counted] for name, values in banks.items()}
    figures = dict.fromkeys(SECTOR_FIGURES, np.nan)
    by_bank = {name: np.full(len(is_counted), np.nan) for name in BANK_FIGURES}
    labels: dict[str, str | None] = {"status": "no_banks", "basis": None, "flags": None}

    if is_counted.any():
        comovement = _comovement(period, settings)
        figures, parts = _measure(counted, comovement, settings, options)
        figures["liabilities_share"] = figures["liabilities"] / np.nansum(banks["liabilities"][is_followed])
        for name, values in parts.items():
            by_bank[name][is_counted] = values
        is_book = counted["is_book"]
        flags = loss_flags(period.flags.filter(is_counted), figures, settings)
        if len(is_book) > 1 and not comovement.is_measured.all():
            flags.add("assumed_correlation")
        labels = {
            "status": "ok",
            "basis": "book" if is_book.all() else "mixed" if is_book.any() else "market",
            "flags": ",".join(sorted(flags)) or None,
        }

    counts = {"n_banks": is_counted.sum(), "n_left_out": (is_followed & ~is_counted).sum()}
    sector = {name: np.array([value]) for name, value in (figures | counts).items()}
    sector |= {name: np.array([label], dtype=object) for name, label in labels.items()}
    return sector, by_bank


def _comovement(period: SectorPeriod, settings: SectorSettings) -> Comovement:
    """Of the counted banks."""
    is_counted = period.banks["is_counted"]
    if settings.correlation is not None:
        return Comovement.assumed(int(is_counted.sum()), settings.correlation)
    traded = Comovement.of_returns(
        period.returns[is_counted[period.is_traded]], settings.min_returns, settings.fallback_correlation
    )
    is_measured = np.zeros(is_counted.sum(), dtype=np.bool_)
    is_measured[period.is_traded[is_counted]] = traded.is_measured
    return replace(traded, is_measured=is_measured)


def _measure(
    banks: Columns, comovement: Comovement, settings: SectorSettings, options: CreditOptions
) -> tuple[dict[str, float], dict[str, Floats]]:
    fit = banks["asset_value"], banks["asset_vol"], banks["default_point"]
    puts = implicit_put(*fit, banks["rate"], options.horizon)
    losses, bank_losses = loss_figures(
        banks["liabilities"], banks["pd"], comovement.mean_correlation, settings
    )
    sector = {
        **losses,
        "liabilities_share": np.nan,
        "mean_dd": banks["dd"].mean(),
        "asset_weighted_dd": np.average(banks["dd"], weights=banks["asset_value"]),
        "portfolio_dd": portfolio_dd(*fit, banks["drift"], comovement, options.horizon),
        "asset_correlation": comovement.mean_correlation,
        "implicit_put": puts.sum(),
    }
    return sector, {"pd": banks["pd"], "implicit_put": puts, **bank_losses}
