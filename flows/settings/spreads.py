"""Settings for credit spreads."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from flows.settings.section import Distinct, Section, one_of

# Each spread method, and the default-risk method whose fit it builds on.
SPREAD_METHODS = {
    "merton": "merton",
    "book": "book",
    "vasicek": "merton",
    "first_passage": "merton",
    "reduced_form": None,
    "calibrated": None,
    "implied": None,
}


class SpreadSettings(Section):
    """Credit spreads."""

    methods: Annotated[list[Annotated[str, one_of(SPREAD_METHODS)]], Distinct] = list(SPREAD_METHODS)
    """Methods to compute. book needs the book fit; merton, vasicek and first_passage need the merton fit."""
    maturities: Annotated[list[Annotated[int, Field(ge=1, le=50)]], Distinct] = Field(
        default=list(range(1, 11)), min_length=1
    )
    """Maturities in whole years."""
    implied_is_headline: bool = True
    """bank_period shows implied where there is no calibrated spread. If false, it shows merton or book."""
    headline_maturity: int = 1
    """The maturity of merton and book in bank_period and fact_stress. If unset and absent, the shortest."""
    expected_values_max_banks: int = Field(default=500, ge=0)
    """With more banks than this, fact_expected_values has only each bank's latest fit, not every year's."""
    vasicek_years: int = Field(default=10, ge=1, le=100)
    """Years of month-end rates to which the short rate is fitted."""
    vasicek_min_months: int = Field(default=12, ge=3)
    """Fewer month-end rates give the status insufficient_history."""
    vasicek_correlation: float = Field(default=0.0, gt=-1, lt=1)
    """Correlation of a bank's assets with the short rate."""
    first_passage_barrier: float = Field(default=0.97, ge=0, le=1)
    """A bank is liquidated when its assets fall to this share of its discounted liabilities."""
    first_passage_grace_years: float = Field(default=0.0, ge=0, le=50)
    """How long assets must stay below the barrier, without a break, before that happens."""
    first_passage_liquidation_cost: float = Field(default=0.0, ge=0, lt=1)
    """Share of the assets that is lost in a default."""
    quote_maturity: int = Field(default=5, ge=1, le=50)
    """Maturity of the quotes in the cds feed, in years, and so of calibrated and implied."""
    quote_max_age_days: int = Field(default=31, ge=0, le=3660)
    """An older CDS quote is not used."""
    recovery_rate: float = Field(default=0.4, ge=0, lt=1)
    """The recovery that turns a reduced_form, calibrated or implied spread into a hazard rate."""
    calibrated_months: int = Field(default=12, ge=1, le=120)
    """Months of other banks' quotes that calibrated learns from."""
    calibrated_uses_foreign_quotes: bool = True
    """Where no other bank of the country has quotes, learn from those of other countries, and flag it."""

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.vasicek_min_months > 12 * self.vasicek_years:
            raise ValueError(f"vasicek_min_months ({self.vasicek_min_months}) must fit within vasicek_years")
        if "headline_maturity" in self.model_fields_set and self.headline_maturity not in self.maturities:
            raise ValueError("headline_maturity must be one of the maturities")
        return self

    @property
    def shown_maturity(self) -> int:
        return self.headline_maturity if self.headline_maturity in self.maturities else min(self.maturities)
