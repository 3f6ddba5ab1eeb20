"""Reading one file, or loading a workspace, without the rest of a run."""

import io
import tomllib
from datetime import date
from pathlib import Path

import openpyxl

from flows.common.feeds import FEEDS
from flows.ingest.reading.entries import entries_for
from flows.ingest.reading.feed_file import FeedFile
from flows.ingest.reading.names import KnownBanks, Surroundings
from flows.ingest.reading.reader import read_file
from flows.settings import Settings

CASES = Path(__file__).with_name("cases")


def read_path(path, feed, toml="", banks=()):
    settings = Settings.model_validate(tomllib.loads(toml))
    name = f"feeds/{feed}/{path.name}"
    known = KnownBanks({"bank_id": bank} if isinstance(bank, str) else bank for bank in banks)
    entries = entries_for(settings.sources, name, feed)
    return read_file(FeedFile(FEEDS[feed], path, name), entries, settings.limits, Surroundings(name, known))


def cells(reading, *columns):
    """The rows as tuples, with dates as text."""
    return [
        tuple(value.isoformat() if isinstance(value, date) else value for value in row.values())
        for row in reading.rows.select(columns).to_pylist()
    ]


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name.replace("_", " "))
        for row in rows:
            sheet.append(row)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()
