"""What the pipeline needs to know of a model."""

import hashlib
import json
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Generic, TypeVar

import pyarrow as pa

from flows.common.sql import Query
from flows.settings import Settings
from flows.warehouse.database import Database

Job = TypeVar("Job")
Results = Mapping[str, pa.Table]
"""Rows by the name of their table in the schema `model`."""


@dataclass(frozen=True)
class Units:
    """How a model's work divides, so that a run can redo only the pieces whose inputs have changed.

    A unit is a subject (a bank), a month and a part (a method). Its hash must cover everything that its
    results depend on: rows, settings and the model's version.
    """

    select: Callable[[Settings], Query]
    """Gives `subject`, `month_end`, `part` and `input_hash`."""
    months_in_chunk: int
    """Subject-months in one job, which is stored in one transaction."""
    subject_column: str = "bank_id"
    date_column: str = "period_end"
    part_column: str | None = "method"
    """Where the model's tables hold each of the three. With no part column, the part is ''."""
    reads_history: bool = False
    """Whether a unit reads much of its subject's past. A chunk is then a few subjects, not a few months."""
    backfill_months: int | None = 0
    """Months before a backfill's range that its figures read; None for all of them."""
    backfills_all_subjects: bool = False
    """Whether one bank's published figures read other subjects' results, as a rank does."""


@dataclass(frozen=True)
class Model(Generic[Job]):
    name: str
    tables: tuple[str, ...]
    queries: tuple[str, ...]
    """The folders or files in `sql/modelling` that read its inputs. They give it its place in a run."""
    jobs: Callable[[Database, Settings], Iterable[Job]]
    """Reads the inputs: those of the units in the table `$chunk`, if the model has units.

    They lie from `$first_month` to `$last_month`, by which a query can skip most of a table.
    `temp.units` has the result of `Units.select`.
    """
    compute: Callable[[Job], Results]
    """Needs nothing but the job, so it can run anywhere."""
    units: Units | None = None
    """None for a whole-sample study, which is redone whenever its jobs or the code differ."""


def signature(*values: object) -> str:
    """A short text that changes when any of some settings or versions does."""
    return hashlib.sha256(json.dumps(values, sort_keys=True, default=repr).encode()).hexdigest()[:16]
