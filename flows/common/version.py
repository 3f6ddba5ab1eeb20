"""Which code produced a figure."""

import hashlib
from functools import cache
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path

from flows.common.sql import SQL_ROOT


def source_digest(*folders: Path, suffixes: tuple[str, ...] = (".py", ".sql", ".toml")) -> str:
    digest = hashlib.sha256()
    for folder in folders:
        for path in sorted(folder.rglob("*")):
            if path.suffix in suffixes:
                digest.update(path.read_bytes())
    return digest.hexdigest()[:12]


def package_folder(name: str) -> Path:
    spec = find_spec(name)
    assert spec is not None
    assert spec.origin is not None
    return Path(spec.origin).parent


@cache
def code_version() -> str:
    """The release and a digest of the source, which tells apart two builds of one release."""
    python = source_digest(*map(package_folder, ("flows", "expectations", "riskmodels")), suffixes=(".py",))
    sql = source_digest(
        SQL_ROOT,
        package_folder("expectations"),
        package_folder("flows") / "ingest",
        package_folder("riskmodels"),
        suffixes=(".sql", ".toml"),
    )
    return f"{version('bankrisk')}+{python[:6]}{sql[:6]}"
