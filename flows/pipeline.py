"""A run from feeds to published marts: load, validate, model, audit, publish."""

from collections.abc import Callable
from datetime import date
from pathlib import Path
from typing import TypeVar

from flows.ingest.discover import feed_files, misplaced_entries
from flows.ingest.load import load_feeds
from flows.modelling.registry import MODELS
from flows.modelling.run import update_model
from flows.progress import report_progress
from flows.runner import Runner
from flows.scope import scope_parameters
from flows.settings import read_settings
from flows.validation.stage import validate_feeds
from flows.warehouse.audit import audit_marts, clear_audit_results
from flows.warehouse.core import build_core
from flows.warehouse.marts import RECORDS_OF_THE_RUN, attached_marts, build_marts, export_parquet
from flows.warehouse.publish import recover_publication, staging_folder, switch_publication
from flows.warehouse.runs import recorded_run
from flows.warehouse.writer import open_warehouse
from flows.workspace import Workspace

T = TypeVar("T")


def run_pipeline(folder: Path | str, as_of: date | None = None, runner: Runner | None = None) -> int:
    """Run a workspace and return the run's id. By default it needs no Prefect; the flow passes its tasks."""
    workspace = Workspace.open(folder)
    settings = read_settings(workspace.settings_file)
    parameters = settings.sql_parameters() | {"misplaced_entries": misplaced_entries(workspace)}
    parameters |= scope_parameters(None) | {"first_attempt_run_id": 0}
    runner = runner or Runner()

    with (
        open_warehouse(workspace, parameters) as database,
        recorded_run(database, settings.model_dump_json(), as_of) as run,
    ):

        def stage(name: str, work: Callable[..., T], *arguments: object) -> T:
            report_progress(name)
            with run.timing(name):
                return runner.stage(name, lambda: work(*arguments))

        recover_publication(workspace)
        # One transaction, so that a refused file leaves no trace and removing it clears the fault.
        with database.transaction():
            present_loads = stage("load", load_feeds, database, feed_files(workspace), settings)
            stage("validate", validate_feeds, database, settings.feeds, present_loads)
        run.update(as_of=stage("core", build_core, database, as_of))

        for model in MODELS:
            stage(model.name, update_model, database, settings, model, runner)

        with staging_folder(workspace) as staged:
            with attached_marts(database, staged / workspace.marts.name):
                clear_audit_results(database)
                stage("marts", build_marts, database)
                stage("audit", audit_marts, database)
                run.update()
                build_marts(database, only=RECORDS_OF_THE_RUN)
                stage("parquet", export_parquet, database, staged / "parquet")
            stage("publish", switch_publication, workspace, staged)
    return run.run_id
