"""Settings for VaR, ES and their backtests."""

from dataclasses import fields
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from flows.settings.section import Distinct, Section, one_of
from riskmodels.market import DEFAULT_METHODS, METHODS, VarOptions, check_methods

VarMethod = Annotated[str, one_of(METHODS)]


class MarketRiskSettings(Section):
    """One-day VaR and ES, refitted every day."""

    methods: Annotated[list[VarMethod], Distinct] = Field(default=list(DEFAULT_METHODS), min_length=1)
    """Methods to compute. gjr_garch and egarch may be added; they take some 30 ms a bank-day each."""
    headline: VarMethod = "filtered_asymmetric"
    """The method in bank_period. If unset and not among the methods: filtered_historical, or their first."""
    levels: list[float] = list(VarOptions.levels)
    """Confidence levels, rising. bank_period's var_99 and es_99 need 0.99."""
    window: int = Field(default=VarOptions.window, le=100_000)
    """Returns in each fit."""
    ewma_decay: float = VarOptions.ewma_decay
    """Weight on yesterday's variance in ewma and filtered_historical."""
    asymmetric_decay: float = VarOptions.asymmetric_decay
    """Weight on yesterday's variance in filtered_asymmetric."""
    asymmetry: float = VarOptions.asymmetry
    """There a fall's square weighs 1 + asymmetry, and a rise's 1 - asymmetry."""
    filtered_history: int = Field(default=VarOptions.filtered_history, le=100_000)
    """Most standardised losses in filtered_historical and filtered_asymmetric."""
    block_size: int = VarOptions.block_size
    """Days in each block of gev."""
    threshold_quantile: float = VarOptions.threshold_quantile
    """Quantile of losses at which the GPD tail begins."""
    xi_bounds: list[float] = list(VarOptions.xi_bounds)
    """Range of the GEV and GPD shape."""
    dof_bounds: list[float] = list(VarOptions.dof_bounds)
    """Range of Student's degrees of freedom."""
    max_flat_share: float = VarOptions.max_flat_share
    """A window with a larger share of zero returns gives the status stale_prices."""
    thin_share: float = VarOptions.thin_share
    """A window with a larger share of zero returns is flagged thin_trading."""
    min_var_share: float = VarOptions.min_var_share
    """A VaR below this share of the normal VaR that the window's median move implies is degenerate."""
    max_var_multiple: float = VarOptions.max_var_multiple
    """So is a VaR above this multiple of the window's largest move."""
    max_es_multiple: float = VarOptions.max_es_multiple
    """And an ES above this multiple of it."""

    @model_validator(mode="after")
    def _is_workable(self) -> Self:
        check_methods(self.methods, self.options)
        if "headline" in self.model_fields_set and self.headline not in self.methods:
            raise ValueError("the headline method must also be in methods")
        return self

    @property
    def headline_method(self) -> str:
        preferred = (self.headline, "filtered_historical", self.methods[0])
        return next(method for method in preferred if method in self.methods)

    @property
    def options(self) -> VarOptions:
        return VarOptions(**self.model_dump(include={field.name for field in fields(VarOptions)}))


class BacktestSettings(Section):
    """Backtests, the capital charge and the recommended VaR method."""

    test_size: float = Field(default=0.05, gt=0, lt=1)
    """A method passes a test whose p-value is at least this. It is separate from the VaR's confidence."""
    recommendation_span: Literal["to_date", "trailing_250"] = "to_date"
    """The backtests from which a method is recommended: to_date or trailing_250."""
    recommendation_min_days: int = Field(default=250, ge=2)
    """A method tested on fewer days is not recommended."""
    capital_minimum: float = Field(default=0.08, gt=0)
    """A capital charge, from the share's one-day VaR, above this share of its value sets exceeds_minimum."""
    capital_average_days: int = Field(default=60, ge=1)
    """Days of one-day VaR in the capital charge's average."""

    @model_validator(mode="after")
    def _span_is_long_enough(self) -> Self:
        if self.recommendation_span == "trailing_250" and self.recommendation_min_days > 250:
            raise ValueError("recommendation_min_days cannot exceed 250 with the span trailing_250")
        return self
