"""`bankrisk dashboard`: the files in `dashboards/superset/`, fitted to one workspace and zipped."""

import glob
import io
import json
import re
import uuid
import zipfile
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl, urlencode, urlsplit

import duckdb
import yaml

from flows.commands.privacy import keeps_files_private
from flows.common.privacy import make_private
from flows.common.sql import SQL_ROOT, identifier, literal
from flows.common.workspace import Workspace
from flows.errors import InputError
from flows.settings.file import read_settings
from flows.warehouse.reader import open_marts

# Like sql/, it is inside the package in a wheel, and alongside it in a checkout.
SOURCE = SQL_ROOT.parent / "dashboards" / "superset"
# In place of a password, this makes Superset ask for one at the import.
PASSWORD_MASK = "X" * 10
# Superset has 255 characters for a dataset's permission, which holds the title twice.
LONGEST_TITLE = 100
Document = dict[str, Any]


@dataclass(frozen=True)
class Source:
    """How Superset reaches the marts."""

    uri: str
    table: Callable[[str], str]
    """What stands for a mart in SQL."""
    connect_args: Document = field(default_factory=dict)


def write_dashboard(workspace: Workspace, output: Path, postgres_url: str | None, title: str) -> None:
    if not _slug(title) or len(title) > LONGEST_TITLE:
        raise InputError(f"--title needs a letter or a digit, and at most {LONGEST_TITLE} characters.")
    source = _file_source(workspace) if postgres_url is None else _postgres_source(workspace, postgres_url)
    documents = {
        path.relative_to(SOURCE).as_posix(): yaml.safe_load(path.read_text(encoding="utf-8"))
        for path in sorted(SOURCE.rglob("*.yaml"))
    }
    _check_marts(workspace, _of_kind(documents, "datasets"))
    _fit(documents, source, title)
    archive = _zipped(documents, _own_uuids(documents, title))
    try:
        output.parent.mkdir(parents=True, exist_ok=True)
        output.write_bytes(archive)
        if keeps_files_private(workspace):
            make_private(output)
    except OSError as error:
        raise InputError(
            f"The dashboard cannot be written to {output}: {error.strerror or error}. Give another --output."
        ) from error


def _file_source(workspace: Workspace) -> Source:
    """Each query opens the file anew, from an empty database.

    Connections to the file itself share it while any is open, and would go on reading an earlier run.
    """
    path = workspace.marts.as_posix()
    # DuckDB would take a folder named `[2024]` for a pattern, and one named `country=KE` for a column.
    pattern = glob.escape(path)
    arguments = f"{literal(pattern)}, hive_partitioning = false, schema_name = 'mart'"
    allowed = json.dumps([pattern, path, f"{path}.wal"], ensure_ascii=False)
    # duckdb-engine passes the settings that it knows all at once, and DuckDB then refuses allowed_paths.
    # Those in capitals it sets one by one, in this order.
    confined = {"ALLOWED_PATHS": allowed, "ENABLE_EXTERNAL_ACCESS": False}
    return Source(
        "duckdb:///:memory:",
        lambda mart: f"(select * from read_duckdb({arguments}, table_name = '{mart}'))",
        {"config": {"autoinstall_known_extensions": False, **confined}},
    )


def _postgres_source(workspace: Workspace, url: str) -> Source:
    schema = identifier(read_settings(workspace.settings_file).postgres.schema_name)
    return Source(_with_masked_password(url), lambda mart: f"{schema}.{mart}")


def _with_masked_password(url: str) -> str:
    # The message never quotes the URL, since a misread one may show its password.
    invalid = InputError("--postgres is not valid. Write it as postgresql://user@host/database.")
    try:
        parts = urlsplit(url)
        _ = parts.port
    except ValueError:
        raise invalid from None
    is_whole = parts.username and parts.hostname and parts.path.strip("/")
    # A password with a slash in it would pass for the host and the path.
    is_misread = "@" in parts.path + parts.query + parts.fragment
    if parts.scheme not in ("postgresql", "postgres") or not is_whole or is_misread:
        raise invalid
    options = urlencode([(name, value) for name, value in parse_qsl(parts.query) if "password" not in name])
    address = f"postgresql://{parts.username}:{PASSWORD_MASK}@{parts.netloc.rpartition('@')[2]}{parts.path}"
    return f"{address}?{options}" if options else address


def _check_marts(workspace: Workspace, datasets: list[Document]) -> None:
    with open_marts(workspace) as marts:
        try:
            for dataset in datasets:
                marts.connection.execute(f"describe {dataset['sql']}")
        except (duckdb.BinderException, duckdb.CatalogException) as error:
            raise InputError(
                f"The marts in {workspace.root} lack columns that the dashboard reads, as those of an "
                "earlier release do. Run `bankrisk run` on it first."
            ) from error


def _fit(documents: dict[str, Document], source: Source, title: str) -> None:
    for database in _of_kind(documents, "databases"):
        # An import overwrites a connection of the same name, so the name must be none of the office's own.
        database.update(database_name=f"{_slug(title)} (bankrisk)", sqlalchemy_uri=source.uri)
        database["extra"]["engine_params"] = {"connect_args": source.connect_args}
    for dataset in _of_kind(documents, "datasets"):
        # Superset wants each dataset's name to be its own, whatever the database.
        dataset["table_name"] = f"{_slug(title)}-{dataset['table_name']}"
        dataset["sql"] = re.sub(r"\bmart\.(\w+)", lambda match: source.table(match[1]), dataset["sql"])
    for dashboard in _of_kind(documents, "dashboards"):
        dashboard.update(dashboard_title=title, slug=_slug(title))


def _own_uuids(documents: dict[str, Document], title: str) -> dict[str, str]:
    """New ids for the old, so that one Superset can hold the dashboards of several workspaces.

    An import replaces the dashboard, but skips any other part whose id it has seen. So those ids change
    with the part's content.
    """
    renamed = {}
    for name, document in documents.items():
        if "uuid" in document:
            identity = json.dumps([_slug(title), None if name.startswith("dashboards/") else document])
            renamed[document["uuid"]] = str(uuid.uuid5(uuid.UUID(document["uuid"]), identity))
    return renamed


def _zipped(documents: dict[str, Document], uuids: dict[str, str]) -> bytes:
    content, old_uuid = io.BytesIO(), re.compile("|".join(uuids))
    with zipfile.ZipFile(content, "w") as archive:
        for name, document in documents.items():
            text = yaml.safe_dump(document, sort_keys=False, allow_unicode=True)
            # Superset drops the first folder of each path.
            archive.writestr(f"dashboard/{name}", old_uuid.sub(lambda match: uuids[match[0]], text))
    return content.getvalue()


def _of_kind(documents: dict[str, Document], folder: str) -> list[Document]:
    return [document for name, document in documents.items() if name.startswith(f"{folder}/")]


def _slug(title: str) -> str:
    """The last part of the dashboard's address."""
    return "-".join(re.findall(r"\w+", title.lower()))
