"""A failure model as TOML text, and the model that ships with the package."""

import json
import tomllib
from collections.abc import Iterator
from datetime import date
from functools import cache
from importlib.resources import files
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from riskmodels.failure.countries import Countries, Country
from riskmodels.failure.model import PARTS, Blend, FailureModel, Source
from riskmodels.failure.scorecard import Curve, Scorecard
from riskmodels.failure.spread import SpreadRule

# The second has [countries].
FORMATS = (1, 2)
SHIPPED = {"bankrisk-2026": "shipped.toml", "bankrisk-2020": "bankrisk-2020.toml"}
HEADING = """\
# A failure model for bankrisk, written by `bankrisk fit`. docs/failure-probability.md explains it.
# Lists of three are for the first, second and third year ahead. A driver adds its `log_odds`, read off at its
# value among the `knots`. An unknown driver adds `if_unknown`, read off at the section's first driver."""


@cache
def shipped_model(name: str = next(iter(SHIPPED))) -> FailureModel:
    """By default, the model that a run uses unless a setting names another."""
    return model_from_toml(files(__package__).joinpath(SHIPPED[name]).read_text(encoding="utf-8"))


def model_to_toml(model: FailureModel) -> str:
    """Numbers are rounded to four decimals, and the long-run rate to four digits."""
    lines = [HEADING, f"format = {2 if model.countries else 1}", f"name = {_text(model.name)}"]
    lines.append(f"long_run_rate = {model.long_run_rate:.4g}")
    for part in PARTS:
        source, fitted = model.sources[part], getattr(model, part)
        lines += ["", f"[{part}]", f"data = {_text(source.data)}", f"vintage = {source.vintage}"]
        if isinstance(fitted, Scorecard):
            lines += _scorecard_lines(part, fitted)
        else:
            lines += [f"{name} = {_numbers(value)}" for name, value in vars(fitted).items()]
    if model.countries:
        lines += _country_lines(model.countries, model.sources["countries"])
    return "\n".join(lines) + "\n"


def _country_lines(countries: Countries, source: Source) -> Iterator[str]:
    def inline(country: Country) -> str:
        return f"{{ rate = {country.rate:.4g}, level = {country.level:.4f}, slope = {country.slope:.4f} }}"

    yield from ["", "[countries]", f"data = {_text(source.data)}", f"vintage = {source.vintage}"]
    yield f"home = [{', '.join(map(_text, countries.home))}]"
    for name in ("home_median", "level_sd", "slope_sd", "rank_weight"):
        yield f"{name} = {_numbers(getattr(countries, name))}"
    yield f"prior = {inline(countries.prior)}"
    yield from (f"others.{_text(name)} = {inline(country)}" for name, country in countries.others.items())


def _scorecard_lines(part: str, scorecard: Scorecard) -> Iterator[str]:
    yield f"n_failures = {scorecard.n_failures}"
    yield f"intercept = {_numbers(scorecard.intercept)}"
    for driver, curve in scorecard.curves.items():
        yield f"\n[{part}.drivers.{driver}]"
        for name in ("knots", "median", "log_odds") if curve.if_unknown is None else vars(curve):
            yield f"{name} = {_numbers(getattr(curve, name))}"


def _text(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def _numbers(values: ArrayLike) -> str:
    rounded = np.round(np.asarray(values, dtype=np.float64), 4) + 0.0
    if rounded.ndim < 2:
        return str(rounded.tolist())
    return "[\n" + "".join(f"    {row},\n" for row in rounded.tolist()) + "]"


def model_from_toml(text: str) -> FailureModel:
    """Raises ValueError, with the place and the cause, if the text is not a sound model."""
    place = "the file"
    try:
        table = tomllib.loads(text)
        if table["format"] not in FORMATS:
            raise ValueError(f"its format is {table['format']}, and this release reads formats 1 and 2")
        parts: dict[str, Any] = {}
        sources = {}
        for part in PARTS:
            place, section = f"[{part}]", table.get(part, {})
            sources[part] = _source(section)
            if part == "spread":
                parts[part] = SpreadRule(float(section["intercept"]), float(section["slope"]))
            elif part == "both":
                parts[part] = Blend(
                    *(np.array(section[key], float) for key in ("intercept", "statements", "market"))
                )
            else:
                curves = {}
                for driver, entry in section["drivers"].items():
                    place = f"[{part}.drivers.{driver}]"
                    curves[driver] = _curve(entry)
                place = f"[{part}]"
                parts[part] = Scorecard(
                    np.array(section["intercept"], float), curves, int(section["n_failures"])
                )
        if table["format"] == 2:
            place, section = "[countries]", table.get("countries", {})
            sources["countries"], parts["countries"] = _source(section), _countries(section)
        place = "the file"
        return FailureModel(str(table["name"]), float(table["long_run_rate"]), sources=sources, **parts)
    except KeyError as error:
        raise ValueError(f"{place} has no {error.args[0]}") from error
    except (ValueError, TypeError, AttributeError) as error:
        raise ValueError(f"in {place}, {error}") from error


def _source(section: dict[str, Any]) -> Source:
    if type(section["vintage"]) is not date:
        raise ValueError("vintage must be a date without quotes, such as 2020-12-31")
    return Source(str(section["data"]), section["vintage"])


def _countries(section: dict[str, Any]) -> Countries:
    return Countries(
        home=tuple(map(str, section["home"])),
        others={name: Country(**entry) for name, entry in section.get("others", {}).items()},
        prior=Country(**section["prior"]),
        **{name: float(section[name]) for name in ("home_median", "level_sd", "slope_sd", "rank_weight")},
    )


def _curve(entry: dict[str, Any]) -> Curve:
    if_unknown = np.array(entry["if_unknown"], float) if "if_unknown" in entry else None
    knots, log_odds = np.array(entry["knots"], float), np.array(entry["log_odds"], float)
    return Curve(knots, float(entry["median"]), log_odds, if_unknown, float(entry.get("unknown_sd", 0)))
