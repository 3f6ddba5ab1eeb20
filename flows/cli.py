"""The `bankrisk` command. Each subcommand imports what it needs: some libraries take seconds to load."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime
from importlib.metadata import version
from pathlib import Path
from typing import Annotated

import typer

from flows.errors import BankriskError
from flows.progress import watching
from flows.report.terminal import OutputFormat, console, printable
from flows.workspace import Workspace

app = typer.Typer(
    help="An open risk warehouse for bank supervisors.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
)

Folder = Annotated[Path, typer.Argument(metavar="DIR", help="The workspace folder.")]
DATE_FORMATS = ["%Y-%m-%d"]


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"bankrisk {version('bankrisk')}")
        raise typer.Exit


@app.callback()
def _options(
    _: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    pass


@app.command()
def demo(folder: Folder = Path("bankrisk-demo")) -> None:
    """Create a workspace of simulated banks and run it."""
    from flows.sample.demo import NOTICE, create_demo

    console().print(NOTICE)
    _run_and_summarise(create_demo(folder), None)


@app.command()
def init(folder: Folder) -> None:
    """Create a workspace: a commented bankrisk.toml, and feed folders with templates."""
    from flows.scaffold import create_workspace

    workspace = create_workspace(folder)
    console().print(f"Put your files in the folders under {workspace.feeds}, then: bankrisk run {folder}")


@app.command()
def run(
    folder: Folder,
    as_of: Annotated[
        datetime | None,
        typer.Option(formats=DATE_FORMATS, metavar="DATE", help="Use only what was public on this date."),
    ] = None,
) -> None:
    """Load what is new, model it, audit the marts and publish them."""
    _run_and_summarise(Workspace.open(folder), as_of.date() if as_of else None)


@app.command()
def inspect(
    file: Annotated[Path, typer.Argument(metavar="FILE")],
    feed: Annotated[str, typer.Option(metavar="NAME", help="The feed that the file is for.")],
    bank: Annotated[str | None, typer.Option(metavar="ID", help="The bank, if the file names none.")] = None,
    workspace: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Use this workspace's settings and banks.")
    ] = None,
) -> None:
    """Print a file as it would be loaded, and how it was read. Nothing is stored."""
    from flows.ingest.inspection import print_inspection

    print_inspection(file, feed, bank, Workspace.open(workspace) if workspace else None)


@app.command()
def status(folder: Folder) -> None:
    """Show the last runs, how fresh each feed is, and the files that wait to be loaded."""
    from flows.report.status import print_status

    print_status(Workspace.open(folder))


@app.command()
def query(
    folder: Folder,
    sql: Annotated[str, typer.Argument(metavar="SQL", help="One SELECT statement.")],
    output: Annotated[
        OutputFormat | None,
        typer.Option("--format", help="By default a table on a terminal, and otherwise csv."),
    ] = None,
) -> None:
    """Run read-only SQL on the published marts."""
    from flows.report.query import print_query

    default = OutputFormat.TABLE if sys.stdout.isatty() else OutputFormat.CSV
    print_query(Workspace.open(folder), sql, output or default)


def _run_and_summarise(workspace: Workspace, as_of: date | None) -> None:
    from flows.orchestration.launch import run_monitor_flow
    from flows.report.summary import run_summary
    from flows.settings import read_settings

    read_settings(workspace.settings_file)  # A typo should not have to wait for a server to start.
    with _showing_progress():
        run_monitor_flow(workspace, as_of)
    console().print(run_summary(workspace))


@contextmanager
def _showing_progress() -> Iterator[None]:
    with (
        console(stderr=True).status("starting") as spinner,
        watching(lambda activity: spinner.update(printable(activity))),
    ):
        yield


def main() -> None:
    try:
        app()
    except Exception as error:
        if os.environ.get("BANKRISK_DEBUG"):
            raise
        if isinstance(error, BankriskError):
            message, exit_status = str(error), error.exit_status
        else:
            message, exit_status = f"{type(error).__name__}: {error}. BANKRISK_DEBUG=1 shows where.", 1
        console(stderr=True).print(printable(f"Error: {message}"))
        sys.exit(exit_status)
