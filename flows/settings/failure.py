"""Settings for the failure probability."""

from typing import Annotated

from pydantic import Field

from flows.settings.section import ByCountry, Section

Rate = Annotated[float, Field(ge=0.00001, le=0.2)]


class FailureSettings(Section):
    """The probability that a bank fails or is rescued."""

    model: str | None = Field(default=None, min_length=1, examples=["our-model.toml"])
    """A file from `bankrisk fit`, by its path from the workspace. If unset, the shipped model is used."""
    long_run_rate: Rate | None = Field(default=None, examples=[0.01])
    """Share of banks that fail in an average year. If unset, it is that of the model's own data."""
    long_run_rate_by_country: Annotated[dict[str, Rate], ByCountry] = Field(
        default={}, examples=[{"KE": 0.008}]
    )
    """The same for single countries."""
    is_anchored: bool = True
    """Shift what a country's statements say, so that over its history it agrees with the long-run rate."""
    learns_from_failures: bool = True
    """Correct a country's level by its own failures, from the first failed_on onwards."""
    confidence: float = Field(default=0.9, ge=0.5, le=0.999)
    """Coverage of the interval."""
