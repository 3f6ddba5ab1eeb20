"""A sector's loss distribution in one period, from any probabilities of default."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from flows.modelling.sector.period import Columns, SectorPeriod
from flows.settings.sector import SectorSettings
from riskmodels.arrays import Floats
from riskmodels.sector import (
    gaussian_default_correlation,
    gaussian_losses,
    poisson_gamma_default_correlation,
    poisson_gamma_losses,
)

SECTOR_LOSSES = (
    "liabilities",
    "mean_pd",
    "expected_loss",
    "gaussian_var",
    "gaussian_es",
    "poisson_gamma_var",
    "poisson_gamma_es",
    "gaussian_default_correlation",
    "poisson_gamma_default_correlation",
)
BANK_LOSSES = ("expected_loss", "gaussian_es_contribution", "poisson_gamma_es_contribution")


def loss_figures(
    liabilities: Floats, pd: Floats, correlation: float, settings: SectorSettings
) -> tuple[dict[str, float], dict[str, Floats]]:
    """The figures of `SECTOR_LOSSES`, and each bank's of `BANK_LOSSES`."""
    at_stake, variance = settings.loss_given_default * liabilities, settings.factor_variance
    gaussian = gaussian_losses(at_stake, pd, correlation, settings.confidence, settings.exact_up_to_banks)
    poisson_gamma = poisson_gamma_losses(at_stake, pd, variance, settings.confidence)
    pair_pd = pd.mean() if len(pd) > 1 else np.nan
    sector = {
        "liabilities": liabilities.sum(),
        "mean_pd": pd.mean(),
        "expected_loss": gaussian.expected_loss,
        "gaussian_var": gaussian.var,
        "gaussian_es": gaussian.es,
        "poisson_gamma_var": poisson_gamma.var,
        "poisson_gamma_es": poisson_gamma.es,
        "gaussian_default_correlation": float(gaussian_default_correlation(pair_pd, pair_pd, correlation)),
        "poisson_gamma_default_correlation": float(
            poisson_gamma_default_correlation(pair_pd, pair_pd, variance)
        ),
    }
    parts = at_stake * pd, gaussian.contributions, poisson_gamma.contributions
    return sector, dict(zip(BANK_LOSSES, parts, strict=True))


def loss_flags(bank_flags: pa.ChunkedArray, figures: dict[str, float], settings: SectorSettings) -> set[str]:
    """A caveat on any counted bank is one on its sector."""
    flags = {flag for text in pc.unique(bank_flags).to_pylist() if text for flag in text.split(",")}
    if len(bank_flags) == 1:
        flags.add("one_bank")
    if figures["poisson_gamma_es"] > settings.loss_given_default * figures["liabilities"]:
        flags.add("poisson_exceeds_exposure")
    return flags


def failure_figures(period: SectorPeriod, settings: SectorSettings) -> Columns:
    """The sector's columns that rest on the failure probability, which listed and unlisted banks share."""
    liabilities, pd = period.banks["current_liabilities"], period.banks["failure_probability"]
    is_counted = np.isfinite(liabilities) & np.isfinite(pd)
    figures, status, flags = dict.fromkeys(SECTOR_LOSSES, np.nan), "no_banks", set[str]()
    if is_counted.any():
        figures, _ = loss_figures(
            liabilities[is_counted], pd[is_counted], settings.failure_correlation, settings
        )
        status, flags = "ok", loss_flags(period.failure_flags.filter(is_counted), figures, settings)
    columns = {name: np.array([value]) for name, value in figures.items()}
    columns["n_banks"] = np.array([is_counted.sum()])
    columns["loss_status"] = np.array([status], dtype=object)
    columns["loss_flags"] = np.array([",".join(sorted(flags)) or None], dtype=object)
    return {f"failure_{name}": values for name, values in columns.items()}
