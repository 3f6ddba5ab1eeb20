"""What the pipeline needs to know of a model."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Generic, TypeVar

import pyarrow as pa

from flows.settings import Settings
from flows.warehouse.database import Database

Job = TypeVar("Job")
Results = Mapping[str, pa.Table]
"""Rows by the name of their table in the schema `model`."""


@dataclass(frozen=True)
class Model(Generic[Job]):
    name: str
    tables: tuple[str, ...]
    jobs: Callable[[Database, Settings], Iterable[Job]]
    """Reads the inputs, in pieces that are independent of each other."""
    compute: Callable[[Job], Results]
    """Needs nothing but the job, so it can run anywhere."""
