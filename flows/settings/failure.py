"""Settings for the failure probability."""

from typing import Annotated

from pydantic import Field

from flows.settings.section import ByCountry, Section

Rate = Annotated[float, Field(ge=0.00001, le=0.2)]


class FailureSettings(Section):
    """The probability that a bank fails or is rescued."""

    model: str | None = Field(default=None, min_length=1, examples=["our-model.toml"])
    """A file from `bankrisk fit`, by its path from the workspace. If unset, the shipped model is used.
    `bankrisk-2020` is the one that 0.2.0 shipped."""
    long_run_rate: Rate | None = Field(default=None, examples=[0.01])
    """Share of banks that fail in an average year. If unset, the model assumes it or learns it."""
    long_run_rate_by_country: Annotated[dict[str, Rate], ByCountry] = Field(
        default={}, examples=[{"KE": 0.008}]
    )
    """The same for single countries."""
    is_anchored: bool = True
    """Judge a bank's statements against those of its country's banks so far, since norms differ."""
    learns_from_failures: bool = True
    """Correct a country's level and slope by its own failures, once there is a failed_on."""
    confidence: float = Field(default=0.9, ge=0.5, le=0.999)
    """Coverage of the interval."""
