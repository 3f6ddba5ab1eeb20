"""Running one model and storing its results."""

from typing import Any

from flows.modelling.model import Model
from flows.progress import report_progress
from flows.settings import Settings
from flows.warehouse.database import Database


def run_model(database: Database, settings: Settings, model: Model[Any]) -> None:
    with database.transaction():
        for table in model.tables:
            database.execute(f"delete from model.{table}")
        for number, job in enumerate(model.jobs(database, settings), 1):
            report_progress(f"{model.name}, part {number}")
            for table, rows in model.compute(job).items():
                database.append(f"model.{table}", rows)
