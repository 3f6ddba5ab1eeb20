"""`bankrisk check`: all that a run would find wrong with a workspace. It stores nothing."""

from collections.abc import Iterator

from rich.console import RenderableType

from flows.commands.check_banks import table_of_banks
from flows.commands.privacy import warning_of_open_files
from flows.common.graph import sql_graph
from flows.common.sql import Query
from flows.common.terminal import console, printable, showing_progress
from flows.common.workspace import Workspace
from flows.errors import InputError
from flows.ingest.collecting.collect import collect_files
from flows.intake import load_and_screen
from flows.preflight import start_problems
from flows.settings import Settings, read_settings
from flows.warehouse.core import build_core
from flows.warehouse.database import Database
from flows.warehouse.scratch import scratch_warehouse


def print_check(workspace: Workspace) -> None:
    """Problems that would stop a run are an error, which comes after everything has been printed."""
    settings = read_settings(workspace.settings_file)
    problems = start_problems(workspace, settings)
    with showing_progress(in_logs=False), scratch_warehouse(workspace, settings) as database:
        files = collect_files(database, workspace, settings.model_copy(update={"downloads": []}))
        refused = load_and_screen(database, files, settings)
        problems += refused
        try:
            build_core(database, None)
        except InputError as error:
            # There is nothing to model, which needs no saying if the files were refused.
            problems += [] if refused else [str(error)]
        parts = [
            *_heading(len(files), problems, settings),
            *warning_of_open_files(workspace),
            *_doubts(database),
            *table_of_banks(database),
        ]
    for part in parts:
        console().print(printable(part) if isinstance(part, str) else part)
    if problems:
        places = "; ".join(problem.partition(": ")[0][:120] for problem in problems[:10])
        raise InputError(f"A run would stop. See above: {places}{'; and more' if len(problems) > 10 else ''}")


def _heading(n_files: int, problems: list[str], settings: Settings) -> Iterator[str]:
    yield f"Files checked: {n_files:,}. Problems that would stop a run: {len(problems):,}."
    if settings.downloads:
        yield "Downloads were not fetched: their last copies were checked."
    for number, problem in enumerate(problems, 1):
        yield f"\n{number}. {problem}"


def _doubts(database: Database) -> Iterator[RenderableType]:
    """What a run would go on with, and report in `quarantine` and `data_quality`."""
    database.execute("attach ':memory:' as mart")
    graph = sql_graph()
    for name in graph.upstream(["mart.data_quality"]):
        if name.startswith("mart."):
            database.create(f"table {name}", graph.nodes[name].select(passed_audits=[]))
    for title, name in (("Rows that would be quarantined", "bad_rows"), ("Findings", "findings")):
        groups = database.rows(Query.from_file(f"commands/check/{name}"))
        if groups:
            yield f"\n{title}:"
        for group in groups:
            places = {
                "": group["file"],
                "line ": group["line"],
                "bank ": group["bank_id"],
                "on ": group["date"],
            }
            place = ", ".join(f"{word}{value}" for word, value in places.items() if value)
            more = f" (and {group['n'] - 1:,} more)" if group["n"] > 1 else ""
            yield f"  {group['check_name']}: {place}: {group['detail']}{more}"
