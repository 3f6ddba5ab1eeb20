"""Finding and running the files in `sql/`.

`$name` in a file is a bound parameter. `{{name}}` is replaced by table or column names from the code, and
never carries a user's text. A list of names is joined by commas, and `{{names: sum(@) as @}}` repeats
the text after the colon for each of them.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]
# A wheel carries sql/ inside the package, and a checkout has it alongside.
SQL_ROOT = _PACKAGE / "sql" if (_PACKAGE / "sql").is_dir() else _PACKAGE.parent / "sql"
# It also matches literals and comments, with no group: a dollar sign in a path is no parameter.
PARAMETER = re.compile(r"'[^']*'|--.*|\$([a-z]\w*)")
Parts = Mapping[str, str | Sequence[str]]


@cache
def read_sql(name: str) -> str:
    """The text of a file named like `core/market/prices`."""
    return (SQL_ROOT / f"{name}.sql").read_text(encoding="utf-8")


def sql_files(name: str) -> list[str]:
    """The files under a folder, as `read_sql` names them, or else the one file of that name."""
    if not (SQL_ROOT / name).is_dir():
        return [name]
    paths = (SQL_ROOT / name).rglob("*.sql")
    return sorted(path.relative_to(SQL_ROOT).with_suffix("").as_posix() for path in paths)


@dataclass(frozen=True)
class Query:
    """SQL with the values of its parameters."""

    text: str
    parameters: Mapping[str, object] = field(default_factory=dict)

    @classmethod
    def from_file(cls, name: str, parts: Parts | None = None, **parameters: object) -> "Query":
        def filled(match: re.Match[str]) -> str:
            part = ({} if parts is None else parts)[match[1]]
            names = [part] if isinstance(part, str) else part
            return ", ".join((match[2] or "@").replace("@", name) for name in names)

        return cls(re.sub(r"\{\{(\w+)(?:: (.+?))?}}(?!})", filled, read_sql(name)), parameters)

    @property
    def parameter_names(self) -> set[str]:
        return set(PARAMETER.findall(self.text)) - {""}


def union_all(selects: Iterable[str]) -> str:
    return " union all ".join(f"(\n{select}\n)" for select in selects)


def literal(text: object) -> str:
    """A string literal, for the statements that take no parameters (ATTACH, COPY, COMMENT)."""
    return "'" + str(text).replace("'", "''") + "'"


def identifier(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'
