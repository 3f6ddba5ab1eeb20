"""A run from feeds to published marts: load, screen, model, audit, publish.

It needs no Prefect. The flows call it with a runner that makes each stage a task.
"""

from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from typing import TypeVar

from flows.common.progress import estimating
from flows.common.workspace import FICTIONAL_NOTICE, Workspace
from flows.errors import RefusedFiles
from flows.ingest.collecting.collect import collect_files
from flows.ingest.collecting.withdrawal import withdraw_file
from flows.intake import load_and_screen
from flows.modelling.failure import build_failure_risk, chosen_model
from flows.modelling.registry import BUILDERS, MODELS, STUDY_TABLES, modelling_stages
from flows.modelling.run import update_model
from flows.preflight import check_start
from flows.publish.audit import audit_marts
from flows.publish.history import Publication, commit_record, last_on_record, prepare_record
from flows.publish.marts import attached_marts, build_marts, complete_run_records
from flows.publish.mirror import Mirror, recover_mirror
from flows.publish.parquet import export_parquet
from flows.publish.plan import PublicationPlan
from flows.publish.previous import attached_previous, publication_stamp
from flows.publish.reviews import keep_reviewed_figures
from flows.publish.revisions import record_revisions
from flows.publish.staleness import find_patch
from flows.publish.switch import recover_publication, staging_folder, switch_publication
from flows.publish.webhook import tell_changes
from flows.report import write_report
from flows.runner import Runner
from flows.scope import Scope, apply_scope
from flows.settings import Settings, read_settings
from flows.warehouse.core import build_core, build_stage
from flows.warehouse.database import Database
from flows.warehouse.past import last_published_run_id
from flows.warehouse.runs import RunRecord, recorded_run
from flows.warehouse.writer import open_warehouse, protect_own_files
from riskmodels.failure import FailureModel

T = TypeVar("T")


def run_pipeline(
    folder: Path | str,
    as_of: date | None = None,
    runner: Runner | None = None,
    *,
    scope: Scope | None = None,
    withdrawn_file: str | None = None,
) -> int:
    """Run a workspace, or backfill a scope of it, and return the run's id."""
    runner = runner or Runner()
    with loaded_run(folder, as_of, runner=runner, scope=scope, withdrawn_file=withdrawn_file) as finish:
        return finish(runner)


@contextmanager
def loaded_run(
    folder: Path | str,
    as_of: date | None = None,
    *,
    runner: Runner,
    scope: Scope | None = None,
    withdrawn_file: str | None = None,
) -> Iterator[Callable[[Runner], int]]:
    """Take a run as far as the core tables. It gives the function that models, audits and publishes."""
    workspace = Workspace.open(folder)
    settings = read_settings(workspace.settings_file)
    check_start(workspace, settings)
    failure_model = chosen_model(workspace, settings)
    command = scope.command if scope else f"withdraw {withdrawn_file}" if withdrawn_file else "run"
    with (
        open_warehouse(workspace, settings) as database,
        recorded_run(
            database, command, settings.model_dump_json(), as_of, last_published_run_id(workspace)
        ) as record,
    ):
        run = _Run(workspace, settings, failure_model, record, runner)
        recover_publication(workspace)
        recover_mirror(workspace, settings.postgres)
        run.load_and_screen(withdrawn_file)
        data_as_of = run.stage("core", build_core, database, as_of)
        record.update(as_of=data_as_of)
        yield lambda next_runner: replace(run, runner=next_runner).finish(as_of, data_as_of, scope)


@dataclass(frozen=True)
class _Run:
    workspace: Workspace
    settings: Settings
    failure_model: FailureModel
    record: RunRecord
    runner: Runner

    def stage(self, name: str, work: Callable[..., T], *arguments: object) -> T:
        def watched() -> T:
            with estimating(name, self.record.database.share_of_query):
                return work(*arguments)

        # DuckDB makes its log anew after each checkpoint.
        protect_own_files(self.workspace, self.settings)
        with self.record.timing(name):
            return self.runner.stage(name, watched)

    def load_and_screen(self, withdrawn_file: str | None) -> None:
        database, settings = self.record.database, self.settings
        files = self.stage("collect", collect_files, database, self.workspace, settings)
        # One transaction, so that a refused file leaves no trace and removing it clears the fault.
        with database.transaction():
            if withdrawn_file:
                self.stage("withdraw", withdraw_file, database, self.workspace, withdrawn_file)
            if problems := load_and_screen(database, files, settings, self.stage):
                raise RefusedFiles(problems)

    def finish(self, as_of: date | None, data_as_of: date, scope: Scope | None) -> int:
        workspace, settings, record = self.workspace, self.settings, self.record
        database = record.database
        with (
            attached_previous(database, workspace) as previous,
            last_on_record(database, workspace, previous) as last,
        ):
            scoped = apply_scope(database, scope, data_as_of)
            is_up_to_date = self.model(scoped)
            plan = PublicationPlan(
                previous,
                patch_from=None
                if scope
                else self.stage("compare", find_patch, scoped, settings, previous, STUDY_TABLES),
                is_backfill=scope is not None,
                study_tables=STUDY_TABLES,
                has_stale_studies=not is_up_to_date,
            )
            self.audit_and_publish(scoped, plan, last, data_as_of)
        if scope is None:
            today = None if as_of else date.today()
            self.stage("webhook", tell_changes, scoped, workspace, settings.webhook, data_as_of, today)
        return record.run_id

    def model(self, database: Database) -> bool:
        """Whether all is up to date. If a backfill leaves some of it stale, the studies of it are skipped."""
        models, n_left = {model.name: model for model in MODELS}, 0
        for name in modelling_stages():
            if name == "failure_risk":
                self.stage(name, build_failure_risk, database, self.settings, self.failure_model)
            elif name in BUILDERS:
                self.stage(name, BUILDERS[name], database, self.settings)
            elif name not in models:
                self.stage(name, build_stage, database, name)
            elif models[name].units is not None or n_left == 0:
                work = self.stage(name, update_model, database, self.settings, models[name], self.runner)
                self.record.units_computed[name] = work.n_computed
                n_left += work.n_left
        return n_left == 0

    def audit_and_publish(
        self, database: Database, plan: PublicationPlan, last: Publication | None, as_of: date
    ) -> None:
        workspace, run_id = self.workspace, self.record.run_id
        with (
            staging_folder(workspace) as staged,
            closing(Mirror(workspace, self.settings.postgres)) as mirror,
        ):
            with attached_marts(database, staged / workspace.marts.name, plan):
                self.stage("marts", build_marts, database, plan)
                passed_audits = self.stage("audit", audit_marts, database, plan)
                self.stage("revisions", record_revisions, database, plan, last, as_of)
                keep_reviewed_figures(database, workspace, run_id)
                self.record.update()
                complete_run_records(database, plan, passed_audits)
                self.stage("history", prepare_record, database, workspace, last, plan, run_id)
                self.stage(
                    "parquet", export_parquet, database, staged / "parquet", plan, self.settings.parquet
                )
                notice = FICTIONAL_NOTICE if workspace.fictional_marker.is_file() else None
                self.stage("report", write_report, database, staged / workspace.report.name, notice)
                if self.settings.postgres.url:
                    self.stage("postgres", mirror.prepare, database)
            self.record.update(marts_stamp=publication_stamp(staged))
            self.stage("publish", switch_publication, workspace, staged, mirror.commit)
            commit_record(workspace, run_id)
