"""Settings for default risk."""

from dataclasses import fields
from typing import Annotated, Self

from pydantic import Field, model_validator

from flows.settings.section import Distinct, Section, one_of
from riskmodels.credit import METHODS, CreditOptions, Input

DefaultRiskMethod = Annotated[str, one_of(METHODS)]


class DefaultRiskSettings(Section):
    """Distance to default and default probability."""

    methods: Annotated[list[DefaultRiskMethod], Distinct] = Field(default=list(METHODS), min_length=1)
    """Methods to compute."""
    headline: Annotated[list[DefaultRiskMethod], Distinct] = Field(
        default=["merton", "merton_zero_rate", "book"], min_length=1
    )
    """bank_period shows the first of these for which the bank has the feeds."""
    horizon_years: float = Field(default=CreditOptions.horizon, gt=0, le=30)
    """The horizon T."""
    drift: float | None = Field(default=None, gt=-1, lt=1, examples=[0.05])
    """Real-world growth of assets, in place of the rate in dd. If unset, pd is risk-neutral."""
    own_drift: bool = CreditOptions.own_drift
    """Estimate each bank's drift from its own past, in place of one drift for all."""
    investment_account_alpha: float = Field(default=1.0, ge=0, le=1)
    """Share of investment_accounts that counts in the default point. 1 treats their holders as depositors."""
    vol_window: int = Field(default=250, ge=2, le=100_000)
    """Returns in the equity volatility."""
    recent_vol_decay: float = Field(default=0.97, gt=0, lt=1)
    """In the recent equity volatility, a return's weight falls by this factor with each trading day."""
    min_returns: int = Field(default=CreditOptions.min_returns, ge=2)
    """Fewer returns give the status insufficient_history."""
    sparse_window: int = Field(default=60, ge=2)
    """With sparse prices the window is the same stretch of time, but reaches back for this many returns."""
    min_sparse_returns: int = Field(default=CreditOptions.min_sparse_returns, ge=2)
    """Sparse prices need this many returns, over as long as min_returns trading days take."""
    trading_days: int = Field(default=CreditOptions.trading_days, ge=1, le=366)
    """Trading days in a year, for annualising."""
    max_flat_share: float = Field(default=CreditOptions.max_flat_share, ge=0, lt=1)
    """A window with a larger share of zero returns gives the status stale_prices."""
    thin_share: float = Field(default=0.5, ge=0, le=1)
    """A window with a larger share of zero returns is flagged thin_trading."""
    mle_confidence: float = Field(default=CreditOptions.mle_confidence, gt=0, lt=1)
    """Coverage of mle's interval for dd."""
    kmv_long_term_weight: float = Field(default=CreditOptions.kmv_long_term_weight, ge=0, le=1)
    """Share of long-term liabilities in kmv's default point."""
    kmv_strike_is_total_liabilities: bool = CreditOptions.kmv_strike_is_total_liabilities
    """Solve kmv's asset value with total liabilities as the strike, not the default point."""
    kmv_discounts_default_point: bool = CreditOptions.kmv_discounts_default_point
    """Measure kmv's distance to the default point's present value, so that a high rate does not lower it."""
    naive_debt_vol: float = Field(default=CreditOptions.naive_debt_vol, ge=0)
    """Constant part of the volatility of debt in naive."""
    naive_debt_vol_share: float = Field(default=CreditOptions.naive_debt_vol_share, ge=0)
    """Share of equity volatility added to it."""
    book_years: int = Field(default=7, ge=2, le=100)
    """Yearly steps of total assets in book's volatility."""
    book_min_years: int = Field(default=CreditOptions.book_min_years, ge=2)
    """Fewer give the status insufficient_history."""
    book_asset_vol: dict[str, Annotated[float, Field(gt=0, le=5)]] = Field(
        default={}, examples=[{"ALPHA": 0.04}]
    )
    """Your own asset volatility for book, by bank_id. Its rows are flagged assumed_asset_vol."""

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.min_returns > self.vol_window:
            raise ValueError(f"min_returns ({self.min_returns}) must not exceed vol_window")
        if self.own_drift and self.drift is not None:
            raise ValueError("set either drift or own_drift, not both")
        if self.min_sparse_returns > self.sparse_window:
            raise ValueError(f"min_sparse_returns ({self.min_sparse_returns}) must not exceed sparse_window")
        if self.book_min_years > self.book_years:
            raise ValueError(f"book_min_years ({self.book_min_years}) must not exceed book_years")
        if "headline" in self.model_fields_set and not set(self.headline) <= set(self.methods):
            raise ValueError("every headline method must also be in methods")
        return self

    @property
    def headline_methods(self) -> list[str]:
        return [method for method in self.headline if method in self.methods] or self.methods[:1]

    @property
    def needs(self) -> list[dict[str, object]]:
        """What each method reads, as SQL knows it."""
        return [
            {
                "method": method,
                "basis": "market" if Input.EQUITY in METHODS[method].needs else "book",
                "needs_rate": Input.RATE in METHODS[method].needs,
                "needs_returns": Input.RETURNS in METHODS[method].needs,
            }
            for method in self.methods
        ]

    @property
    def options(self) -> CreditOptions:
        shared = self.model_dump(include={field.name for field in fields(CreditOptions)})
        return CreditOptions(horizon=self.horizon_years, **shared)
