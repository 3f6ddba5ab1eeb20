"""What the sections of the settings have in common."""

from collections.abc import Collection, Hashable
from typing import TypeVar

from pydantic import AfterValidator, BaseModel, ConfigDict

T = TypeVar("T", bound=Hashable)


class Section(BaseModel):
    """A field's docstring is its comment in the template and its entry in the manual."""

    model_config = ConfigDict(
        extra="forbid", frozen=True, strict=True, allow_inf_nan=False, use_attribute_docstrings=True
    )


def _without_repeats(items: list[T]) -> list[T]:
    return list(dict.fromkeys(items))


Distinct = AfterValidator(_without_repeats)


def _in_capitals(values: dict[str, float]) -> dict[str, float]:
    """As the warehouse spells countries."""
    by_country = {country.strip().upper(): value for country, value in values.items()}
    if len(by_country) < len(values):
        raise ValueError("a country is named twice")
    return by_country


ByCountry = AfterValidator(_in_capitals)


def one_of(choices: Collection[str]) -> AfterValidator:
    def check(name: str) -> str:
        if name not in choices:
            raise ValueError(f"must be one of {', '.join(choices)}")
        return name

    return AfterValidator(check)
