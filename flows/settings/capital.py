"""Settings for capital ratios and for the stress test of the balance sheet."""

from typing import Annotated

from pydantic import Field

from flows.settings.section import ByCountry, Section

Minimum = Annotated[float, Field(gt=0, lt=1)]


class CapitalSettings(Section):
    """Capital minimums, and what the stress test assumes where a statement is silent."""

    minimum_ratio: Minimum = 0.08
    """Lowest tier 1 plus tier 2 capital allowed, over risk-weighted assets. The default is Basel's."""
    minimum_ratio_by_country: Annotated[dict[str, Minimum], ByCountry] = {}
    """The same for countries with their own, named as in the banks feed: { PK = 0.115, KE = 0.145 }."""
    minimum_tier1_ratio: Minimum = 0.06
    """Lowest tier 1 capital allowed, over risk-weighted assets."""
    minimum_tier1_ratio_by_country: Annotated[dict[str, Minimum], ByCountry] = {}
    """The same for countries with their own."""
    minimum_cet1_ratio: Minimum = 0.045
    """Lowest common equity tier 1 capital allowed, over risk-weighted assets."""
    minimum_cet1_ratio_by_country: Annotated[dict[str, Minimum], ByCountry] = {}
    """The same for countries with their own."""
    minimum_leverage_ratio: Minimum = 0.03
    """Lowest tier 1 capital over total assets. Equity stands in where no regulatory capital is reported."""
    minimum_leverage_ratio_by_country: Annotated[dict[str, Minimum], ByCountry] = {}
    """The same for countries with their own."""
    tests_every_minimum: bool = True
    """If false, a bank that reports regulatory capital is held to minimum_ratio alone."""
    deducts_missing_provisions: bool = True
    """Before any shock, take from capital what the allowance lacks of provision_rate times the NPLs."""
    provision_rate: float = Field(default=0.5, gt=0, le=1)
    """Share of a new non-performing loan that is lost."""
    assumed_duration: float = Field(default=3.0, ge=0, le=30)
    """Duration in years, for a bank that reports no fixed_rate_duration."""
    assumed_uninsured_share: float = Field(default=1.0, gt=0, le=1)
    """Share of deposits that may run, for a bank that reports no uninsured_deposits."""
    overdue_after_days: int = Field(default=31, ge=0, le=3650)
    """A bank leaves its sector's sums when its next statement is this late, and most others' have come."""

    @property
    def minimums_for_sql(self) -> list[dict[str, object]]:
        tests = {
            "total": self.minimum_ratio_by_country,
            "tier1": self.minimum_tier1_ratio_by_country,
            "cet1": self.minimum_cet1_ratio_by_country,
            "leverage": self.minimum_leverage_ratio_by_country,
        }
        countries = dict.fromkeys(country for minimums in tests.values() for country in minimums)
        return [
            {"country": country, **{test: minimums.get(country) for test, minimums in tests.items()}}
            for country in countries
        ]
