"""Writing the marts as Parquet files."""

import shutil
from pathlib import Path

from flows.common.marts import Mart, marts
from flows.common.progress import in_steps
from flows.common.sql import literal
from flows.publish.plan import PublicationPlan
from flows.settings.operations import ParquetSettings
from flows.warehouse.database import Database

# Trying a dictionary for each column of figures would add half to the time.
OPTIONS = "format parquet, dictionary_size_limit 12000, write_bloom_filter false"


def export_parquet(
    database: Database, folder: Path, plan: PublicationPlan, settings: ParquetSettings
) -> None:
    folder.mkdir()
    chosen = [mart for mart in marts() if settings.marts is None or mart.name in settings.marts]
    cost = database.cost_of_reading()
    for mart in in_steps(chosen, lambda mart: cost([mart.table])):
        path = folder / f"{mart.name}.parquet"
        if plan.previous and plan.keeps(mart) and plan.previous.parquet(mart.name).is_file():
            shutil.copyfile(plan.previous.parquet(mart.name), path)
        else:
            _write(database, mart, path)
    database.execute("reset preserve_insertion_order")


def _write(database: Database, mart: Mart, path: Path) -> None:
    # The large marts are in no order, and keeping one is slow.
    database.execute(f"set preserve_insertion_order = {mart.patched_by is None}")
    database.execute(f"copy mart.{mart.name} to {literal(path)} ({OPTIONS})")
