"""Settings for accounting ratios and the studies built on them."""

from typing import Self

from pydantic import Field, model_validator

from flows.settings.section import Section


class RatioSettings(Section):
    """Accounting ratios."""

    z_score_years: int = Field(default=5, ge=2, le=100)
    """Years of ROA in the Z-score's standard deviation."""
    z_score_min_years: int = Field(default=3, ge=2)
    """Fewer years of income give no Z-score."""
    z_score_whole_sample: bool = False
    """Take that deviation over all of a bank's statements, later ones too, in fact_bank_ratios and the
    studies. bank_period stays point in time."""

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.z_score_min_years > self.z_score_years:
            raise ValueError(f"z_score_min_years ({self.z_score_min_years}) must not exceed z_score_years")
        return self


class GroupSettings(Section):
    """Comparisons of groups and eras."""


class DeterminantSettings(Section):
    """The regression of risk on its determinants."""
