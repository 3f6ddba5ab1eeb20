"""Telling what kind of file it is, and unpacking it within the limits."""

import gzip
import io
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from flows.ingest.reading.formats.archives import Members
from flows.ingest.reading.formats.datasets import is_dbf, is_stata, read_dbf, read_stata
from flows.ingest.reading.formats.decoding import decode
from flows.ingest.reading.formats.delimited import read_delimited
from flows.ingest.reading.formats.document import Document
from flows.ingest.reading.formats.paging import page_of
from flows.ingest.reading.formats.records import (
    grid_of_json,
    json_tables,
    looks_like_json,
    parse_json,
    read_parquet,
)
from flows.ingest.reading.formats.sizes import check_file_size, check_unpacked_size
from flows.ingest.reading.formats.workbook import Workbook
from flows.ingest.reading.grid import Grid
from flows.ingest.reading.refusal import Refusal
from flows.settings.sources import LimitSettings, SourceSettings

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_DAMAGED = (OSError, EOFError, zlib.error, zipfile.BadZipFile, NotImplementedError, RuntimeError)


def _content(path: Path, limits: LimitSettings) -> bytes:
    try:
        check_file_size(path, limits)
        return path.read_bytes()
    except OSError as error:
        raise Refusal(f"it cannot be read: {error.strerror}", "Correct or remove it.") from error


def open_document(
    file: Path | bytes, source: SourceSettings, limits: LimitSettings, is_header: Callable[[str], bool]
) -> Document:
    with _explaining_damage():
        content, packing = _unpacked(file if isinstance(file, bytes) else _content(file, limits), limits)
    if isinstance(content, zipfile.ZipFile):
        archive = content

        def open_member(name: str) -> Document:
            with _explaining_damage():
                member = archive.read(name)
            if member.startswith(b"\x1f\x8b") or (member.startswith(_ZIP) and name.lower().endswith(".zip")):
                raise Refusal("it is an archive within an archive", "Unpack it.")
            return open_document(member, source, limits, is_header)

        members = Members(_files_in(archive), open_member)
        return Document(f"a zip of {len(_files_in(archive))} files", members.grid, members.sheets)
    if content.startswith((_ZIP, _OLD_EXCEL)):
        workbook = Workbook(content, limits)
        return Document(f"workbook{packing}", workbook.grid, workbook.sheets)
    if content.startswith(b"PAR1"):
        grid = read_parquet(content, limits)
        return Document(f"Parquet{packing}", lambda _: grid)
    if is_dbf(content):
        grid, guess = read_dbf(content, source.encoding, limits)
        return Document(f"DBF{packing}", lambda _: grid, guessed_encoding=guess)
    if is_stata(content):
        grid = read_stata(content, limits)
        return Document(f"Stata{packing}", lambda _: grid)
    if content.startswith(b"%PDF"):
        raise Refusal("it is a PDF, which cannot be read", "Copy its table into a CSV or xlsx file.")

    text = decode(content, source.encoding)
    del content
    if (
        text.utf8[:1000]
        .lstrip()[:14]
        .lower()
        .startswith((b"<!doctype", b"<html", b"<?xml", b"<table", b"<head", b"<meta"))
    ):
        raise Refusal(
            "it is a web page or XML, whatever its name says",
            "If it shows a table, open it in a spreadsheet and save it as xlsx; otherwise download it again.",
        )
    guess = text.encoding if text.is_guess else None
    if looks_like_json(text.utf8):
        reply = parse_json(text.utf8)
        caveat = _what_a_page_lacks(reply, source)
        tables = json_tables(reply, limits, is_header)

        def grid_of(name: str | None) -> Grid:
            if not tables:
                raise Refusal("the JSON holds no list of records", "Download it again, or remove it.")
            return replace(grid_of_json(tables[name or next(iter(tables))], limits), sheet=name)

        lists = dict.fromkeys(tables, True) if len(tables) > 1 else {}
        return Document(f"JSON in {text.encoding}{packing}", grid_of, lists, guess, reply, caveat)
    grid = read_delimited(text.utf8, source.separator, limits, is_header)
    kind = f"{text.encoding} text, separated by {grid.separator!r}"
    return Document(kind + packing, lambda _: grid, guessed_encoding=guess)


def _what_a_page_lacks(reply: Any, source: SourceSettings) -> str | None:
    page = page_of(reply)
    if not page or not page.is_incomplete:
        return None
    if source.allow_incomplete:
        return f"{page.counts}, which allow_incomplete accepts"
    if page.is_chosen:
        return f"{page.counts}, as its request's limit or offset asked"
    raise Refusal(
        f"{page.counts}, so it is one page of a longer reply",
        "Ask for them all with a higher limit, or let a [[downloads]] entry fetch the pages. "
        "If the other pages are files of their own, set allow_incomplete = true in its [[sources]] entry.",
    )


@contextmanager
def _explaining_damage() -> Iterator[None]:
    try:
        yield
    except _DAMAGED as error:
        raise Refusal(
            f"it is damaged, cut short or encrypted ({error})", "Download or save it again."
        ) from error


def _files_in(archive: zipfile.ZipFile) -> list[str]:
    # The World Bank packs two files of descriptions with its table.
    return [name for name in archive.namelist() if not re.search(r"/$|__MACOSX|^Metadata_|(^|/)\.", name)]


def _unpacked(content: bytes, limits: LimitSettings) -> tuple[bytes | zipfile.ZipFile, str]:
    """An archive of several files stays packed, and each is read when it is needed."""
    if content.startswith(b"\x1f\x8b"):
        # Measured first, so that a file that is far too large never reaches memory.
        with gzip.open(io.BytesIO(content)) as stream:
            while stream.read(1 << 22):
                check_unpacked_size(stream.tell(), limits)
        return gzip.decompress(content), ", gzipped"
    if content.startswith(_ZIP):
        archive = zipfile.ZipFile(io.BytesIO(content))
        if _WORKBOOK_PARTS.isdisjoint(archive.namelist()):
            check_unpacked_size(sum(member.file_size for member in archive.infolist()), limits)
            if not (names := _files_in(archive)):
                raise Refusal("it is an archive with no file in it", "Download it again, or remove it.")
            return (archive.read(names[0]), ", zipped") if len(names) == 1 else (archive, "")
    return content, ""
