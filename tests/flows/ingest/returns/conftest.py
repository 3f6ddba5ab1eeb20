import openpyxl
import pytest

from flows.commands.mapping.command import write_mappings
from flows.common.workspace import Workspace
from flows.errors import InputError
from flows.ingest.reading.entries import entries_for
from flows.ingest.reading.feed_file import FeedFile
from flows.ingest.reading.names import KnownBanks, Surroundings
from flows.ingest.reading.reader import read_file
from flows.ingest.reading.returns.recipes import Recipes
from flows.settings import read_settings


class Desk:
    """A workspace, and what a user does in it with returns and mappings."""

    def __init__(self, folder):
        self.folder, self.workspace = folder.configure(""), Workspace(folder.root)

    def add(self, name, content):
        return self.folder.write(f"statements/{name}", content)

    def use_mapping(self, mapping, settings=""):
        self.workspace.mappings.mkdir(exist_ok=True)
        (self.workspace.mappings / "ours.csv").write_text(mapping, encoding="utf-8")
        self.folder.configure(
            f'[[sources]]\nfile = "statements/*"\nmapping = "mappings/ours.csv"\n{settings}'
        )

    def read(self, name, banks=()):
        settings = read_settings(self.workspace.settings_file)
        feed, name = settings.declarations.feeds["statements"], f"feeds/statements/{name}"
        recipes = Recipes(self.workspace, feed, settings.limits)
        entries = recipes.with_mapping(entries_for(settings.sources, name, feed.name), name)
        file = FeedFile(feed, self.workspace.root / name, name)
        return read_file(file, entries, settings.limits, Surroundings(name, KnownBanks(banks)), recipes)

    def map(self, *files):
        write_mappings(self.workspace, list(files))
        return sorted(self.workspace.mappings.glob("*.xlsx"))

    @staticmethod
    def sheet(path, name):
        header, *rows = openpyxl.load_workbook(path)[name].values
        return [dict(zip(header, row, strict=True)) for row in rows]

    @staticmethod
    def fill_in(path, items=None, subtracted=(), **answers):
        """As a user does in Excel."""
        book = openpyxl.load_workbook(path)
        for row in book["Questions"].iter_rows(min_row=2):
            row[2].value = answers.pop(row[0].value, row[2].value)
        items = dict(items or {})
        for row in book["Lines"].iter_rows(min_row=2):
            row[1].value = items.pop(row[0].value, row[1].value)
            row[5].value = -1 if row[0].value in subtracted else row[5].value
        assert not answers
        assert not items
        book.save(path)


@pytest.fixture
def desk(folder):
    return Desk(folder)


@pytest.fixture
def mapped(desk):
    def read(content, mapping, settings="scale = 1", name="return.csv", banks=()):
        desk.add(name, content)
        desk.use_mapping(mapping, settings)
        return desk.read(name, banks)

    return read


@pytest.fixture
def refused(mapped):
    def message(*arguments, **options):
        with pytest.raises(InputError) as error:
            mapped(*arguments, **options)
        return str(error.value)

    return message
