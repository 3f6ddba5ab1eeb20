"""The `bankrisk` command. Each subcommand imports what it needs: some libraries take seconds to load."""

import gc
import os
import sys
from datetime import date, datetime
from enum import StrEnum
from importlib.metadata import version
from pathlib import Path
from typing import Annotated

import typer

from flows.common.terminal import (
    OutputFormat,
    console,
    printable,
    set_output_encoding,
    show_warnings,
    showing_progress,
)
from flows.common.workspace import FICTIONAL_NOTICE, Workspace
from flows.errors import BankriskError, InputError, recognising_ctrl_c

app = typer.Typer(
    help="An open risk warehouse for bank supervisors.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
)

Folder = Annotated[Path, typer.Argument(metavar="DIR", help="The workspace folder.")]
DATE_FORMATS = ["%Y-%m-%d"]
PastRun = Annotated[int | None, typer.Option("--run", metavar="N", help="As this run published them.")]
PublishedOn = Annotated[
    datetime | None,
    typer.Option(formats=DATE_FORMATS, metavar="DATE", help="As they stood at the end of this day, in UTC."),
]
INTERRUPTED_STATUS = 130  # What a shell reports after SIGINT.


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
    from flows.commands.demo import create_demo

    console().print(FICTIONAL_NOTICE)
    _monitor(create_demo(folder))


@app.command()
def init(folder: Folder) -> None:
    """Create a workspace: a commented bankrisk.toml, and feed folders with templates."""
    from flows.commands.init import create_workspace

    workspace = create_workspace(folder)
    console().print(f"Put your files in the folders under {workspace.feeds}, then: bankrisk run {folder}")


@app.command("map")
def map_returns(
    folder: Folder,
    files: Annotated[
        list[Path] | None,
        typer.Argument(metavar="[FILE]...", help="By default, each statements file that has no mapping."),
    ] = None,
) -> None:
    """Write a workbook in which to confirm what a return's lines mean, or test one that you have changed."""
    from flows.commands.mapping.command import write_mappings

    write_mappings(Workspace.open(folder), files or [])


@app.command()
def check(folder: Folder) -> None:
    """List all that a run would find wrong, and what each bank can get. Nothing is stored."""
    from flows.commands.check import print_check

    print_check(Workspace.open(folder))


@app.command()
def run(
    folder: Folder,
    as_of: Annotated[
        datetime | None,
        typer.Option(formats=DATE_FORMATS, metavar="DATE", help="Use only what was public on this date."),
    ] = None,
) -> None:
    """Load what is new, recompute what it affects, audit the marts and publish them."""
    _monitor(Workspace.open(folder), as_of=as_of.date() if as_of else None)


@app.command()
def backfill(
    folder: Folder,
    start: Annotated[datetime, typer.Option("--from", formats=DATE_FORMATS, metavar="DATE")],
    end: Annotated[datetime, typer.Option("--to", formats=DATE_FORMATS, metavar="DATE")],
    bank: Annotated[
        list[str] | None, typer.Option(metavar="ID", help="Only this bank. Repeat it for more.")
    ] = None,
    force: Annotated[bool, typer.Option("--force", help="Recompute even what is up to date.")] = False,
) -> None:
    """Compute a range in chunks, leaving other rows alone. Repeat the command to resume it."""
    from flows.orchestration.launch import running_flow
    from flows.scope import Scope

    workspace = Workspace.open(folder)
    scope = Scope(start.date(), end.date(), tuple(bank or ()), force)
    with running_flow(workspace, logs_progress=True, scope=scope):
        from flows.backfill import backfill as backfill_flow

        backfill_flow(str(workspace.root), scope.start, scope.end, bank, force)


@app.command()
def withdraw(
    folder: Folder, file: Annotated[str, typer.Argument(metavar="FILE", help="Its name or path.")]
) -> None:
    """Retract a file, and publish the figures without it."""
    _monitor(Workspace.open(folder), withdrawn_file=file)


@app.command()
def serve(
    folder: Folder,
    cron: Annotated[str, typer.Option(metavar="EXPR", help="When to run, such as '30 18 * * 1-5'.")],
    timezone: Annotated[str, typer.Option(metavar="TZ", help="The cron's time zone.")] = "UTC",
    port: Annotated[int, typer.Option(metavar="N", min=0, max=65535, help="The Prefect UI's port.")] = 4200,
) -> None:
    """Run on a schedule until stopped, with the Prefect UI on loopback."""
    from flows.orchestration.launch import serving

    workspace = Workspace.open(folder)
    with serving(workspace, cron, timezone, port) as announce:
        from flows.schedule import serve as serve_schedule

        serve_schedule(workspace, cron, timezone, announce)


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
    from flows.commands.inspect import print_inspection

    print_inspection(file, feed, bank, Workspace.open(workspace) if workspace else None)


@app.command()
def fit(
    folders: Annotated[
        list[Path], typer.Argument(metavar="DIR...", help="Workspaces with failures on record.")
    ],
    output: Annotated[Path, typer.Option(metavar="FILE", help="The model file to write.")],
    as_of: Annotated[
        datetime | None,
        typer.Option(formats=DATE_FORMATS, metavar="DATE", help="Use only what was known on this date."),
    ] = None,
    name: Annotated[str | None, typer.Option(help="The model's name. By default, that of the file.")] = None,
) -> None:
    """Fit a failure model to the history in some workspaces. It changes none of them."""
    from flows.commands.fit import write_fit

    workspaces = [Workspace.open(folder) for folder in folders]
    with showing_progress(in_logs=False):
        write_fit(workspaces, output, as_of.date() if as_of else None, name)


@app.command()
def status(folder: Folder) -> None:
    """Show the last runs, how fresh each feed is, and the files that wait to be loaded."""
    from flows.commands.status import print_status

    print_status(Workspace.open(folder))


@app.command()
def query(
    folder: Folder,
    sql: Annotated[str, typer.Argument(metavar="SQL", help="One SELECT statement.")],
    output: Annotated[
        OutputFormat | None,
        typer.Option("--format", help="By default a table on a terminal, and otherwise csv."),
    ] = None,
    run_id: PastRun = None,
    published_on: PublishedOn = None,
) -> None:
    """Run read-only SQL on the published marts."""
    from flows.commands.query import print_query

    default = OutputFormat.TABLE if sys.stdout.isatty() else OutputFormat.CSV
    workspace = Workspace.open(folder)
    print_query(workspace, sql, output or default, _chosen_run(workspace, run_id, published_on))


class Frequency(StrEnum):
    MONTH = "month"
    QUARTER = "quarter"
    YEAR = "year"


@app.command()
def explain(
    folder: Folder,
    bank: Annotated[str, typer.Argument(metavar="BANK", help="The bank's id.")],
    day: Annotated[
        datetime, typer.Argument(formats=DATE_FORMATS, metavar="DATE", help="A day in the period.")
    ],
    frequency: Annotated[Frequency | None, typer.Option(help="By default the shortest.")] = None,
    run_id: PastRun = None,
    published_on: PublishedOn = None,
) -> None:
    """Trace one bank-period's figures to their files, lines, settings and code version."""
    from flows.commands.explain import print_explanation

    workspace = Workspace.open(folder)
    run_id = _chosen_run(workspace, run_id, published_on)
    print_explanation(workspace, bank, day.date(), frequency.value if frequency else None, run_id)


@app.command()
def archive(
    folder: Annotated[Path | None, typer.Argument(metavar="[DIR]", help="The workspace folder.")] = None,
    output: Annotated[
        Path | None, typer.Option(metavar="FILE", help="By default in DIR/archives, named after the run.")
    ] = None,
    verify: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Check this archive instead. It needs no DIR.")
    ] = None,
) -> None:
    """Seal the present publication in a zip file, with its settings and a manifest of hashes."""
    from flows.commands.archive import verify_archive, write_archive

    if verify:
        n_files, seal = verify_archive(verify)
        lines = [f"All {n_files} files match the manifest.", f"Seal: {seal}"]
        lines.append("Compare it with the one that was noted when the archive was made.")
    elif folder:
        with showing_progress(in_logs=False):
            path, seal = write_archive(Workspace.open(folder), output)
        lines = [str(path), f"Seal: {seal}", "Note the seal somewhere else, such as in the minutes."]
    else:
        raise InputError("Name a workspace to archive, or an archive to check with --verify.")
    for line in lines:
        console().print(printable(line))


class ExportFormat(StrEnum):
    CSV = "csv"
    XLSX = "xlsx"


@app.command()
def export(
    folder: Folder,
    file_format: Annotated[ExportFormat, typer.Option("--format")] = ExportFormat.CSV,
    output: Annotated[Path | None, typer.Option(metavar="FOLDER", help="By default DIR/export.")] = None,
    table: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Only this mart. Repeatable.")
    ] = None,
) -> None:
    """Write the published marts as CSV files or as an Excel workbook."""
    from flows.commands.export import export_marts

    workspace = Workspace.open(folder)
    with showing_progress(in_logs=False):
        files = export_marts(
            workspace, file_format == ExportFormat.XLSX, output or workspace.root / "export", table or []
        )
    for file in files:
        console().print(printable(str(file)))


@app.command()
def dashboard(
    folder: Folder,
    postgres: Annotated[
        str | None,
        typer.Option(metavar="URL", help="Read the marts there, as in postgresql://user@host/database."),
    ] = None,
    title: Annotated[str | None, typer.Option(help="By default 'Bank risk: ' and the name of DIR.")] = None,
    output: Annotated[
        Path | None, typer.Option(metavar="FILE", help="By default DIR/export/dashboard.zip.")
    ] = None,
) -> None:
    """Write a Superset dashboard of the published marts, as a file for Superset to import."""
    from flows.commands.dashboard import write_dashboard

    workspace = Workspace.open(folder)
    output = output or workspace.root / "export" / "dashboard.zip"
    write_dashboard(workspace, output, postgres, title or f"Bank risk: {workspace.root.name}")
    console().print(printable(str(output)))


def _chosen_run(workspace: Workspace, run_id: int | None, published_on: datetime | None) -> int | None:
    from flows.warehouse.past import run_standing_on

    if published_on is None:
        return run_id
    if run_id is not None:
        raise InputError("--run and --published-on each choose a publication. Give only one.")
    return run_standing_on(workspace, published_on.date())


def _monitor(workspace: Workspace, as_of: date | None = None, withdrawn_file: str | None = None) -> None:
    from flows.orchestration.launch import running_flow

    with running_flow(workspace, as_of=as_of, withdrawn_file=withdrawn_file):
        from flows.monitor import monitor

        monitor(str(workspace.root), as_of, withdrawn_file)


def main() -> None:
    set_output_encoding()
    show_warnings()
    try:
        with recognising_ctrl_c():
            app()
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED_STATUS)
    except Exception as error:
        if os.environ.get("BANKRISK_DEBUG"):
            raise
        if isinstance(error, BankriskError):
            message, exit_status = str(error), error.exit_status
        else:
            message, exit_status = f"{type(error).__name__}: {error}. BANKRISK_DEBUG=1 shows where.", 1
        console(stderr=True).print(printable(f"Error: {message}"))
        sys.exit(exit_status)
    finally:
        gc.freeze()  # Python would search all the libraries' objects again on its way out.
