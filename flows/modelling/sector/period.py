"""One sector in one period, as arrays."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from riskmodels.arrays import Booleans, Floats

Columns = Mapping[str, NDArray[Any]]
"""Arrays with one element for each bank, with NaN for unknown. Text stays in Arrow, where it is cheap."""


@dataclass(frozen=True)
class SectorPeriod:
    banks: Columns
    """The numbers of `sql/modelling/sector/members.sql`, and what its statuses mean for each model."""
    flags: pa.ChunkedArray
    """Those of each bank's headline fit."""
    failure_flags: pa.ChunkedArray
    """Those of its failure probability."""
    is_traded: Booleans
    """Which banks have a return in the window."""
    returns: Floats
    """By (traded bank, day) over the window, on the days when any of them traded."""
    log_index: Floats
    """The country's market index on those days."""


def is_among(texts: pa.ChunkedArray, *wanted: str | None) -> Booleans:
    found: Booleans = pc.is_in(texts, pa.array(wanted, pa.string())).to_numpy()
    return found
