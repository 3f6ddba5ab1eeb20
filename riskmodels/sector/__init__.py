"""The risk of a banking sector as a whole, and each bank's part in it.

All the banks' money must be in one unit. Probabilities, rates and volatilities are fractions, and losses are
positive. The symbols are those of `riskmodels.credit`.
"""

from riskmodels.sector.default_correlation import (
    gaussian_default_correlation,
    poisson_gamma_default_correlation,
)
from riskmodels.sector.factors import factor_losses, principal_loadings
from riskmodels.sector.losses import Losses, gaussian_losses, poisson_gamma_losses
from riskmodels.sector.portfolio import Comovement, implicit_put, portfolio_dd
from riskmodels.sector.systemic import (
    capital_shortfall,
    delta_covar,
    long_run_mes,
    marginal_expected_shortfall,
    market_beta,
)

__all__ = [
    "Comovement",
    "Losses",
    "capital_shortfall",
    "delta_covar",
    "factor_losses",
    "gaussian_default_correlation",
    "gaussian_losses",
    "implicit_put",
    "long_run_mes",
    "marginal_expected_shortfall",
    "market_beta",
    "poisson_gamma_default_correlation",
    "poisson_gamma_losses",
    "portfolio_dd",
    "principal_loadings",
]
