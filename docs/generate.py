"""Writes the reference pages from the code. Run `make docs`; a test fails while they are out of date."""

import tempfile
from collections.abc import Iterable, Iterator
from itertools import groupby
from pathlib import Path

from pydantic.fields import FieldInfo

from docs.data_flow import data_flow_page
from flows.common.catalog import describe_column
from flows.common.feeds import FEEDS
from flows.common.flags import declared_flags
from flows.common.workspace import Workspace
from flows.pipeline import run_pipeline
from flows.sample import Scenario, simulate
from flows.settings import Settings
from flows.settings.file import sections_of, toml_value
from flows.warehouse.reader import open_marts, published_marts

DOCS = Path(__file__).parent
NOTE = "<!-- Written by `make docs`. Edit {}, not this page. -->"


def markdown_table(headers: list[str], rows: Iterable[Iterable[str]]) -> Iterator[str]:
    yield ""
    for row in (headers, ["---"] * len(headers), *rows):
        cells = (" ".join(cell.split()).replace("|", "\\|") for cell in row)
        yield f"| {' | '.join(cells)} |"


def data_dictionary(workspace: Workspace) -> Iterator[str]:
    """From the comments in a published database, so that the page says what a BI tool shows."""
    yield from ["# Data dictionary", "", NOTE.format("sql/columns/ and the headers in sql/marts/"), ""]
    yield "The marts are in the schema `mart`. The feeds' columns follow them. Key columns are in bold."
    with open_marts(workspace) as database:
        marts = published_marts(database)
    grains = {mart.name: mart.comment.rpartition(" Key: ")[0] for mart in marts}
    yield from markdown_table(["Mart", "Grain"], ([f"[{name}](#{name})", grains[name]] for name in grains))
    for mart in marts:
        yield from ["", f"## {mart.name}", "", grains[mart.name]]
        yield from _columns([(column.name, column.type, column.comment) for column in mart.columns], mart.key)
    for feed in FEEDS.values():
        yield from ["", f"## Feed: {feed.name}"]
        if feed.required:
            yield from ["", f"A row needs {feed.requirement}."]
        described = {name: describe_column(feed.name, name) for name in feed.columns}
        yield from _columns(
            [(name, c.type, c.comment) for name, c in described.items()],
            [*feed.key, *(name for name in feed.version if name in feed.required)],
        )


def _columns(columns: list[tuple[str, str, str]], key: Iterable[str]) -> Iterator[str]:
    rows = ([f"**`{name}`**" if name in key else f"`{name}`", kind, text] for name, kind, text in columns)
    return markdown_table(["Column", "Type", "Meaning"], rows)


def settings_page() -> Iterator[str]:
    yield from ["# Settings", "", NOTE.format("flows/settings/"), ""]
    yield "`bankrisk.toml` is optional, and an unknown key is an error. `bankrisk init` writes one with every"
    yield "setting commented out. A changed setting takes effect at the next run, for all past periods too."
    for name, field in Settings.model_fields.items():
        for section in sections_of(field):
            heading = f"[{name}]" if field.annotation is section else f"[[{name}]]"
            yield from ["", f"## `{heading}`", "", (section.__doc__ or "").strip()]
            rows = (
                [f"`{key}`", _default(one), one.description or ""]
                for key, one in section.model_fields.items()
            )
            yield from markdown_table(["Setting", "Default", "Meaning"], rows)


def flags_page() -> Iterator[str]:
    yield from ["# Flags and statuses", "", NOTE.format("sql/flags.toml"), ""]
    yield "A *status* other than `ok` says why a row has no figures. A *flag* is a caveat on figures that are"
    yield "given, and a flag on an input is repeated on every figure that reads that input. `mart.dim_flag`"
    yield "has this list. The numbers are the defaults of the [settings](settings.md)."
    for affects, flags in groupby(declared_flags().values(), lambda flag: flag.affects):
        yield from ["", f"## {affects[0].upper()}{affects[1:]}"]
        rows = ([f"`{flag.flag}`", flag.kind, flag.meaning, flag.remedy] for flag in flags)
        yield from markdown_table(["Name", "Kind", "Meaning", "What to do"], rows)


def _default(field: FieldInfo) -> str:
    if field.is_required():
        return "required"
    default = "unset" if field.default is None else f"`{toml_value(field.default)}`"
    return f"{default}; for example `{toml_value(field.examples[0])}`" if field.examples else default


def pages(workspace: Workspace) -> dict[Path, str]:
    lines = {"data-dictionary.md": data_dictionary(workspace), "settings.md": settings_page()}
    lines |= {"flags.md": flags_page(), "data-flow.md": data_flow_page(NOTE.format("the queries in sql/"))}
    return {DOCS / name: "\n".join(page) + "\n" for name, page in lines.items()}


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        simulate(Scenario(n_banks=1, years=1)).write(Path(folder))
        run_pipeline(folder)
        for path, text in pages(Workspace(Path(folder))).items():
            path.write_text(text, encoding="utf-8")
