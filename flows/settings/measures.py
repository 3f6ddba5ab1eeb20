"""The names of the figures on which banks and groups can be compared."""

import re
from dataclasses import dataclass

from flows.settings.spreads import SPREAD_METHODS
from riskmodels import credit, market

# Book distances are on another scale than market ones, so each kind is a measure of its own.
_OF_THE_HEADLINE = ("dd", "pd", "pd_logit", "book_dd", "book_pd", "equity_vol", "asset_vol")
_RATIOS = ("z_score", "npl_ratio", "roa", "roe", "equity_to_assets", "tier1_ratio", "capital_adequacy_ratio")
# Columns of the studies' panel, each with the column that says whether it carries a flag.
PANEL_MEASURES = {
    "failure_probability": "is_failure_flagged",
    **dict.fromkeys(_OF_THE_HEADLINE, "is_headline_flagged"),
    **dict.fromkeys(_RATIOS, "are_ratios_flagged"),
}
_LOWER_IS_RISKIER = (
    *("dd", "book_dd", "z_score", "roa", "roe"),
    *("equity_to_assets", "tier1_ratio", "capital_adequacy_ratio"),
)
_METHODS_OF_FIGURE = {
    **dict.fromkeys(("dd", "pd", "pd_logit", "asset_vol"), tuple(credit.METHODS)),
    **dict.fromkeys(("var", "es", "capital_charge"), tuple(market.METHODS)),
    "spread_bp": tuple(SPREAD_METHODS),
}
_AT_A_LEVEL = re.compile(r"(var|es|capital_charge)_([5-9]\d+)")


@dataclass(frozen=True)
class Measure:
    """`ewma.var_975` is the figure `var` by the method `ewma` at the confidence 0.975.

    With no method it is the headline's figure.
    """

    figure: str
    method: str | None = None
    confidence: float | None = None

    @classmethod
    def named(cls, name: str) -> "Measure":
        """Raises `ValueError`, which says what names there are."""
        method, dot, figure = name.rpartition(".")
        confidence = None
        if at_level := _AT_A_LEVEL.fullmatch(figure):
            figure, confidence = at_level[1], float(f"0.{at_level[2]}")
        if not dot and (at_level or name in (*PANEL_MEASURES, "period_vol")):
            return cls(figure, None, confidence)
        is_whole = at_level or figure in ("dd", "pd", "pd_logit", "asset_vol", "spread_bp")
        if not (dot and is_whole):
            raise ValueError(
                f"must be one of {', '.join(PANEL_MEASURES)}, period_vol; var, es or capital_charge with "
                "a level, as in var_95; or a method's own figure, as in naive.dd, kmv.pd, naive.pd_logit, "
                "mle.asset_vol, merton.spread_bp or ewma.var_95"
            )
        if method not in _METHODS_OF_FIGURE[figure]:
            raise ValueError(f"the methods that give {figure} are {', '.join(_METHODS_OF_FIGURE[figure])}")
        return cls(figure, method, confidence)

    @property
    def lower_is_riskier(self) -> bool:
        return self.figure in _LOWER_IS_RISKIER

    @property
    def is_market_risk(self) -> bool:
        """Whether it is a distance, a probability, a VaR or an ES that comes from share prices."""
        return self.figure in ("dd", "pd", "var", "es") and self.method != "book"
