"""Settings for sector risk, stress scenarios and the validation of the models."""

from typing import Annotated

from pydantic import Field

from flows.settings.data import Frequency
from flows.settings.section import Section
from riskmodels.credit import Shock
from riskmodels.sector.portfolio import HIGHEST_CORRELATION

Correlation = Annotated[float, Field(ge=0, le=HIGHEST_CORRELATION)]


class SectorSettings(Section):
    """Each country's banks taken together, and each bank's part in their risk."""

    includes_failed: bool = False
    """Keep a failed bank in its sector for as long as it has a distance to default, as a rescued one does."""
    counts_rescued_banks: bool = True
    """Count a failed bank in the sums of statements again, once it has one of a later date."""
    mixes_book_and_market: bool = False
    """Count book distances in a sector that has market ones too. The two are on different scales."""
    confidence: float = Field(default=0.99, ge=0.5, le=0.9999)
    """Confidence of the sector's VaR and ES."""
    loss_given_default: float = Field(default=0.45, gt=0, le=1)
    """Share of a bank's liabilities that is lost if it defaults."""
    correlation: Correlation | None = Field(default=None, examples=[0.5])
    """Correlation of any two banks' assets. If unset, it is measured from their share prices."""
    fallback_correlation: Correlation = 0.5
    """The correlation where it cannot be measured. Such rows are flagged assumed_correlation."""
    failure_correlation: Correlation = 0.25
    """Correlation of any two banks' assets in the loss distribution from the failure probability."""
    exact_up_to_banks: int = Field(default=100, ge=100)
    """A larger sector's Gaussian loss distribution pools its lighter banks. The exact one is far slower."""
    factor_variance: float = Field(default=1.0, ge=0.001, le=25)
    """Variance of the gamma factor, whose mean is 1, in the Poisson-gamma model."""
    window_months: int = Field(default=12, ge=1, le=240)
    """Months of daily returns behind correlations, MES, beta and delta-CoVaR."""
    min_returns: int = Field(default=120, ge=20)
    """Fewer returns in that window give the status insufficient_history."""
    tail: float = Field(default=0.05, gt=0, lt=0.5)
    """Share of days that count as bad for MES and delta-CoVaR."""
    capital_ratio: float = Field(default=0.08, gt=0, lt=1)
    """The capital that SRISK requires, as a share of liabilities plus market value."""
    market_fall: float = Field(default=0.4, gt=0, lt=1)
    """The fall of the market in SRISK's crisis."""


class ScenarioSettings(Section):
    """One stress scenario."""

    equity_fall: float = Field(default=0.0, ge=0, lt=1)
    """Share of equity lost: 0.3 is a fall of 30%."""
    vol_rise: float = Field(default=0.0, gt=-1, le=20)
    """Relative rise in volatility: 1 doubles it."""
    rate_shift: float = Field(default=0.0, gt=-1, lt=1)
    """Added to the rate, and to the yield of fixed-rate assets: 0.02 is two percentage points."""
    leverage_effect: bool = False
    """Also raise the shares' volatility as far as the higher leverage implies."""
    npl_rise: float = Field(default=0.0, ge=0, le=1)
    """Share of performing loans that stop performing."""
    sovereign_haircut: float = Field(default=0.0, ge=0, le=1)
    """Share of government securities that is lost."""
    counts_gains: bool = True
    """Let a gain from lower rates, or an unrealised one, make up for losses."""

    @property
    def shock(self) -> Shock:
        """The part that bears on the distance to default."""
        return Shock(self.equity_fall, self.vol_rise, self.rate_shift, self.leverage_effect)


class StressSettings(Section):
    """Stress scenarios."""

    scenarios: dict[Annotated[str, Field(min_length=1)], ScenarioSettings] = {
        "adverse": ScenarioSettings(equity_fall=0.25, vol_rise=0.5, rate_shift=0.02, npl_rise=0.03),
        "severe": ScenarioSettings(
            equity_fall=0.5,
            vol_rise=1.5,
            rate_shift=-0.01,
            npl_rise=0.25,
            sovereign_haircut=0.2,
            counts_gains=False,
        ),
    }
    """By name, with the keys that docs/capital.md and docs/sector-risk.md explain. Yours replace these."""

    @property
    def scenarios_for_sql(self) -> list[dict[str, object]]:
        on_balance_sheet = {"rate_shift", "npl_rise", "sovereign_haircut", "counts_gains"}
        return [
            {"scenario": name, **scenario.model_dump(include=on_balance_sheet)}
            for name, scenario in self.scenarios.items()
        ]


class ValidationSettings(Section):
    """How the models are checked against CDS quotes, failures and each other."""

    frequency: Frequency = "quarter"
    """The periods that are compared. If these are not built, the shortest that are."""
    failure_months: int = Field(default=12, ge=1, le=120)
    """A period counts as coming before a failure if the bank fails within this many months of its end."""
    confidence: float = Field(default=0.95, ge=0.5, lt=1)
    """Coverage of the intervals."""
