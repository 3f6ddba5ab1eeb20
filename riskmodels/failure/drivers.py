"""The ratios that drive the failure probability, and the points at which their curves may bend."""

from collections.abc import Mapping

from numpy.typing import ArrayLike

Drivers = Mapping[str, ArrayLike]
"""Arrays of one length by driver name. NaN, or a name that is left out, means that the value is unknown."""

Knots = Mapping[str, tuple[float, ...]]
"""Each driver's knots from the safest value to the riskiest, which fixes the sign of its effect.

The first driver is the one that a scorecard cannot do without. Beyond the outer knots a curve is flat, so no
outlier can carry a probability further than the fitted data went.
"""

STATEMENT_KNOTS: Knots = {
    "equity_to_assets": (0.2, 0.13, 0.1, 0.08, 0.06, 0.04, 0.02, 0.0),
    "tier1_ratio": (0.25, 0.16, 0.12, 0.1, 0.08, 0.06, 0.03),
    "equity_growth": (0.1, 0.0, -0.1, -0.25, -0.5),
    "asset_growth": (0.0, 0.05, 0.1, 0.2, 0.4),
    "liquid_to_assets": (0.5, 0.35, 0.25, 0.15, 0.05),
    "roa": (0.015, 0.005, 0.0, -0.01, -0.03),
    "npl_to_assets": (0.0, 0.01, 0.02, 0.04, 0.08, 0.16),
}

# These are evenly spaced in logs. Few listed banks have failed, so their curves stay close to a power law.
MARKET_KNOTS: Knots = {
    "recent_equity_vol": (0.15, 0.27, 0.48, 0.85, 1.5),
    "equity_return": (0.25, -0.25, -0.55, -0.73, -0.84),
    "market_capital_ratio": (0.25, 0.1, 0.04, 0.016, 0.006),
}

DRIVERS = (*STATEMENT_KNOTS, *MARKET_KNOTS)
# Among a quarter's banks, a low value of each of these went with failure in every country that reports it.
TRAVELLING_RANKS = {
    "rank_of_roa": "roa",
    "rank_of_liquidity": "liquid_to_assets",
    "rank_of_deposit_growth": "deposit_growth",
}
# No curve reads these. They correct the drivers, as `readings.py` explains.
CORRECTIONS = (
    *("year_growth", "income_to_equity", "deposit_growth"),
    *("hidden_to_assets", "hidden_to_weighted_assets", "recent_flat_share"),
)
# A driver whose name begins so is given as any value, and is read as its rank among the quarter's banks.
RANK = "rank_of_"
RANK_KNOTS = (0.0, 0.25, 0.5, 0.75, 0.9, 1.0)
YEARS_AHEAD = 3
