"""Fetching the files that the settings name by URL into their feed folders."""

import filecmp
import json
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from flows.common.workspace import Workspace
from flows.errors import BankriskError, InputError, TransientError
from flows.ingest.collecting.notices import Notice
from flows.ingest.reading.formats.paging import page_of
from flows.ingest.reading.formats.records import looks_like_json
from flows.settings.operations import DownloadSettings

MOST_PAGES = 1000


def fetch_downloads(workspace: Workspace, downloads: list[DownloadSettings]) -> list[Notice]:
    notices = []
    for download in downloads:
        name = f"feeds/{download.feed}/{download.file}"
        try:
            _fetch(workspace, download, name)
        except BankriskError as error:
            if download.required:
                raise
            notices.append(Notice("download_failed", name, str(error)))
    return notices


def _fetch(workspace: Workspace, download: DownloadSettings, name: str) -> None:
    from flows.common.http import request

    target = workspace.root / name
    target.parent.mkdir(parents=True, exist_ok=True)
    # No run reads a hidden file, and the rename is atomic, so half a download is never loaded.
    partial = target.with_name(f".{target.name}.part")

    n_bytes = 0

    def get(address: str) -> None:
        nonlocal n_bytes
        request(f"The download of {name}", address, download, receive=save)
        n_bytes += partial.stat().st_size

    def save(chunks: Iterator[bytes]) -> None:
        with partial.open("wb") as stream:
            for chunk in chunks:
                if n_bytes + stream.tell() + len(chunk) > download.max_megabytes * 1e6:
                    raise InputError(
                        f"it is larger than {download.max_megabytes:g} MB. max_megabytes sets the limit."
                    )
                stream.write(chunk)

    try:
        get(download.url)
        _add_further_pages(partial, download.url, get, name)
        if not (target.is_file() and filecmp.cmp(partial, target, shallow=False)):
            partial.replace(target)
    finally:
        partial.unlink(missing_ok=True)


def _add_further_pages(saved: Path, address: str, get: Callable[[str], None], name: str) -> None:
    """Make one reply of all the pages. `get` fetches an address into `saved`."""
    reply = _reply_in(saved)
    whole = page_of(reply)
    if not whole or not whole.is_incomplete or whole.is_chosen or not (whole.largest or whole.is_numbered):
        return
    previous = list(whole.records)
    for number in range(2, MOST_PAGES + 1):
        asked = {"offset": len(whole.records), "limit": whole.largest} if whole.largest else {"page": number}
        get(_with_parameters(address, asked))
        page = page_of(_reply_in(saved))
        if not page or page.total != whole.total or page.records in ([], previous):
            raise TransientError(
                f"The download of {name} failed: {whole.counts}, and page {number} does not continue them. "
                "Run again later."
            )
        whole.records.extend(previous := page.records)
        if not whole.is_incomplete:
            saved.write_text(json.dumps(reply), encoding="utf-8")
            return
    raise InputError(
        f"The download of {name} has over {MOST_PAGES:,} pages. Ask for larger ones, or for less."
    )


def _reply_in(path: Path) -> Any:
    """Nothing if it is not JSON, which reading the file will explain."""
    with path.open("rb") as stream, suppress(ValueError, RecursionError):
        return json.loads(path.read_bytes()) if looks_like_json(stream.read(1000)) else None
    return None


def _with_parameters(address: str, parameters: dict[str, int]) -> str:
    """The other parameters stay as they were written, as they may name secrets."""
    base, _, query = address.partition("#")[0].partition("?")
    others = [each for each in query.split("&") if each and each.partition("=")[0] not in parameters]
    return f"{base}?" + "&".join([*others, *(f"{name}={value}" for name, value in parameters.items())])
