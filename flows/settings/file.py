"""Reading `bankrisk.toml`, and writing its commented template."""

import difflib
import json
import re
import textwrap
import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import Any, get_args

from pydantic import ValidationError
from pydantic.fields import FieldInfo
from pydantic_core import ErrorDetails

from flows.errors import InputError
from flows.settings.destinations import SECRET_SETTINGS
from flows.settings.operations import DOWNLOADS_EXAMPLE
from flows.settings.root import Settings
from flows.settings.section import Section
from flows.settings.sources import SOURCES_EXAMPLE


def read_settings(path: Path) -> Settings:
    """The settings in `path`, or the defaults if there is no such file."""
    try:
        values = tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except FileNotFoundError:
        return Settings()
    except OSError as error:
        raise InputError(f"{path.name} cannot be read: {error.strerror}. Check its permissions.") from error
    except UnicodeDecodeError as error:
        raise InputError(f"{path.name} is not UTF-8 text. Save it again as UTF-8.") from error
    except tomllib.TOMLDecodeError as error:
        remedy = (
            "The file already has that section further up, so move these settings into it"
            if re.match(r"Cannot declare .* twice", str(error))
            else "Correct that line"
        )
        raise InputError(f"{path.name} is not valid TOML: {error}. {remedy}.") from error
    try:
        return Settings.model_validate(values)
    except ValidationError as error:
        raise InputError(f"{path.name}: {_explain(error.errors()[0])}") from None  # It may quote a secret.


def _explain(problem: ErrorDetails) -> str:
    names = [part for part in problem["loc"] if isinstance(part, str) and part != "[key]"]
    setting = ".".join(names)
    if problem["type"] == "extra_forbidden":
        return f"unknown setting `{setting}`. {_suggest(setting, names[-1])}"
    cause = problem["msg"].removeprefix("Value error, ").replace("Input should", "should")
    if problem["type"] == "value_error" and isinstance(problem["input"], dict):
        return (
            f"{f'in [{setting}], ' if setting else ''}{cause}. Correct it, or remove it to use the default."
        )
    if problem["type"] == "missing":
        return f"`{setting}` is missing. Add it."
    if set(names) & set(SECRET_SETTINGS) or isinstance(problem["input"], dict):
        return f"`{setting}` {cause}. Correct it."
    found = json.dumps(problem["input"], default=str, ensure_ascii=False)
    return f"`{setting}` has {found}: {cause}. Correct it, or remove it to use the default."


def _suggest(setting: str, key: str) -> str:
    is_of_economy = re.search("gdp|growth|unemploy|depreciat|devalu|exchange|currency|fx|policy", key)
    if is_of_economy and setting.startswith(("stress.", "scenario")):
        return (
            "A path for the economy goes in a table in feeds/scenarios, with the columns scenario, quarter, "
            "gdp_growth, unemployment, policy_rate and depreciation. See docs/scenarios.md."
        )
    known = list(_setting_names(Settings))
    elsewhere = [name for name in known if name.endswith(f".{key}")]
    if similar := elsewhere or difflib.get_close_matches(setting, known, n=1):
        return f"Did you mean {' or '.join(f'`{name}`' for name in similar)}? Correct or remove it."
    return "Remove it. docs/settings.md lists every setting."


def _setting_names(section: type[Section], prefix: str = "") -> Iterator[str]:
    for name, field in section.model_fields.items():
        yield prefix + name
        for inner in sections_of(field):
            yield from _setting_names(inner, f"{prefix}{name}.")


def sections_of(field: FieldInfo) -> list[type[Section]]:
    """The section that a field holds, alone or in a list, if it holds one."""
    kinds = (field.annotation, *get_args(field.annotation))
    return [kind for kind in kinds if isinstance(kind, type) and issubclass(kind, Section)]


def settings_template() -> str:
    """A settings file in which every setting is commented out, with its meaning and default."""
    lines = ["# Settings for bankrisk. To change one, remove the # before it and edit the value."]
    for section_name, section in Settings():
        if not isinstance(section, Section):
            continue
        lines += ["", f"# {type(section).__doc__}", f"[{section_name}]"]
        for name, field in type(section).model_fields.items():
            default = getattr(section, name)
            comment = field.description or ""
            if field.examples:
                default, comment = field.examples[0], f"{comment} Unset by default; for example:"
            lines += ["", *textwrap.wrap(comment, 100, initial_indent="## ", subsequent_indent="## ")]
            lines.append(f"# {name} = {toml_value(default)}")
    return "\n".join([*lines, "", DOWNLOADS_EXAMPLE, SOURCES_EXAMPLE]).rstrip() + "\n"


def toml_value(value: Any) -> str:
    if isinstance(value, Section):
        return toml_value(value.model_dump(exclude_defaults=True))
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {toml_value(item)}" for key, item in value.items()) + " }"
    if isinstance(value, list):
        return "[" + ", ".join(toml_value(item) for item in value) + "]"
    return json.dumps(value) if isinstance(value, str | bool) else str(value)
