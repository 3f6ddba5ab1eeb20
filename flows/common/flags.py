"""The flags and statuses, as `sql/flags.toml` declares them."""

import tomllib
from dataclasses import dataclass
from functools import cache
from typing import Literal

from flows.common.sql import SQL_ROOT


@dataclass(frozen=True)
class DeclaredFlag:
    flag: str
    kind: Literal["flag", "status"]
    affects: str
    label: str
    meaning: str
    remedy: str


@cache
def declared_flags() -> dict[str, DeclaredFlag]:
    entries = tomllib.loads((SQL_ROOT / "flags.toml").read_text(encoding="utf-8"))
    return {
        name: DeclaredFlag(name, **{"kind": "flag", "label": name.replace("_", " "), **entry})
        for name, entry in entries.items()
    }
