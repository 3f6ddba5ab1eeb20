"""`bankrisk archive`: a whole publication in one zip file, with the hashes by which it can be verified."""

import hashlib
import json
import tempfile
import zipfile
import zlib
from collections import Counter
from pathlib import Path
from typing import Any, cast

from flows.commands.privacy import keeps_files_private
from flows.common.marts import marts
from flows.common.privacy import make_private
from flows.common.progress import report_progress
from flows.common.workspace import Workspace
from flows.errors import BankriskError, InputError, TransientError
from flows.publish.previous import publication_stamp
from flows.warehouse.reader import open_marts

MANIFEST = "SHA256SUMS"
README = """\
Run {run_id} of the bankrisk workspace "{workspace}", with data up to {as_of}.
It was published on {finished_at:%Y-%m-%d at %H:%M} UTC, by bankrisk {code_version}.

report.html    The report. Any current browser opens it, with no network.
marts.duckdb   Every table, in the schema mart, with the meaning of each column. DuckDB 1.1 and later open it.
parquet/       The tables that the run also wrote as Parquet files.
settings.json  Every setting of the run, without its secrets.
SHA256SUMS     The SHA-256 hash of each of these files.

The table loads has the name and hash of each file that the figures rest on.

To verify this folder, run: sha256sum --check SHA256SUMS
The seal is the SHA-256 hash of SHA256SUMS. Compare it with the one noted when the archive was made.
"""


def write_archive(workspace: Workspace, output: Path | None) -> tuple[Path, str]:
    """Its path and its seal."""
    stamp = publication_stamp(workspace.published)
    with open_marts(workspace) as published:
        (run,) = published.rows("from runs order by run_id desc limit 1")
    output = output or workspace.archives / f"run-{run['run_id']:06}.zip"
    if output.exists():
        raise InputError(f"{output} exists, and an archive is never replaced. Give another --output.")
    try:
        output.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".archive-", dir=output.parent) as aside:
            seal = _write_zip(Path(aside, output.name), workspace, run)
            if publication_stamp(workspace.published) != stamp:
                raise TransientError("A run published while the archive was being written. Try again.")
            if keeps_files_private(workspace):
                make_private(Path(aside, output.name))
            return Path(aside, output.name).rename(output), seal
    except OSError as error:
        raise InputError(
            f"The archive cannot be written to {output}: {error.strerror or error} ({error.filename})."
        ) from error


def _write_zip(path: Path, workspace: Workspace, run: dict[str, Any]) -> str:
    texts = {
        "README.txt": README.format(workspace=workspace.root.name, **run),
        "settings.json": json.dumps(json.loads(run["settings"]), indent=2, ensure_ascii=False),
    }
    parquet = (workspace.published / "parquet" / f"{mart.name}.parquet" for mart in marts())
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, text in texts.items():
            archive.writestr(name, text)
        for file in (workspace.report, workspace.marts, *filter(Path.is_file, parquet)):
            report_progress(file.name)
            is_compressed = file.suffix == ".parquet"
            name = file.relative_to(workspace.published).as_posix()
            archive.write(file, name, zipfile.ZIP_STORED if is_compressed else None)
        manifest = "".join(f"{_hash(archive, name)}  {name}\n" for name in archive.namelist()).encode()
        archive.writestr(MANIFEST, manifest)
    return hashlib.sha256(manifest).hexdigest()


def verify_archive(path: Path) -> tuple[int, str]:
    """The number of its files, and its seal."""
    try:
        with zipfile.ZipFile(path) as archive:
            names = Counter(entry.filename for entry in archive.infolist() if not entry.is_dir())
            if MANIFEST not in names:
                raise BankriskError(f"{path} has no {MANIFEST}, so it is no archive, or it has been altered.")
            manifest = archive.read(MANIFEST)
            sealed = {line[66:]: line[:64] for line in manifest.decode(errors="replace").splitlines()}
            faults = [f"{name} was added" for name in names - Counter([*sealed, MANIFEST])]
            for name, digest in sealed.items():
                if name not in names:
                    faults.append(f"{name} is missing")
                elif _hash(archive, name) != digest:
                    faults.append(f"{name} has changed")
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror or error}.") from error
    except (zipfile.BadZipFile, zlib.error, EOFError) as error:
        raise BankriskError(f"{path} is damaged, or is no zip file: {error}.") from error
    if faults:
        raise BankriskError(f"{path} is not as it was sealed: {'; '.join(faults)}.")
    return len(sealed), hashlib.sha256(manifest).hexdigest()


def _hash(archive: zipfile.ZipFile, name: str) -> str:
    with archive.open(name) as stream:
        return hashlib.file_digest(cast(zipfile.ZipExtFile, stream), "sha256").hexdigest()
