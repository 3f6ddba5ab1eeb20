"""A feed's table in the long shape, and the task of finding one."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np
import pyarrow as pa

from flows.common.feeds import Feed
from flows.ingest.reading.grid import Grid, Indexes, Mask
from flows.ingest.reading.known.vendor_layouts import Layout
from flows.ingest.reading.names import Surroundings
from flows.ingest.reading.values.units import Unit
from flows.settings.sources import SourceSettings


@dataclass(frozen=True)
class Task:
    feed: Feed
    source: SourceSettings
    surroundings: Surroundings
    layout: Layout | None = None
    is_one_of_several_sheets: bool = False
    bank_names: tuple[str, ...] = ()
    """What a vendor's file calls its bank, which the banks feed may know."""
    unread: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    """What was left out and decided while a vendor's file was rearranged."""

    def in_layout(self, layout: Layout) -> "Task":
        return replace(self, layout=layout, source=layout.under(self.source, self.feed))

    def without(self, setting: str) -> "Task":
        """For a setting that has been applied already."""
        rest = self.source.model_dump(exclude_unset=True, exclude={setting})
        return replace(self, source=SourceSettings.model_validate(rest))

    @property
    def date_key(self) -> str | None:
        return self.feed.date_column

    @property
    def entity_key(self) -> str:
        """The column whose values may head the columns of a wide table."""
        return self.feed.key[-2]

    @property
    def entity_name(self) -> str:
        """The same, as the settings and the messages call it."""
        return self.entity_key.removesuffix("_id")

    def origin(self, setting: str) -> str:
        """Where a setting's value came from, for the notes on how the file was read."""
        return "as this layout has it" if self.is_implied(setting) else "as set"

    def is_implied(self, setting: str) -> bool:
        implied = self.layout.feeds[self.feed.name].get(setting) if self.layout else None
        return implied is not None and implied == getattr(self.source, setting)


@dataclass(frozen=True)
class Field:
    header: str
    cells: pa.Array
    unit: Unit = field(default_factory=Unit)
    terms: tuple[tuple[int, "Field"], ...] = ()
    """The signs and fields of a sum, whose own cells are those of its first term."""

    @classmethod
    def sum_of(cls, terms: list[tuple[int, "Field"]]) -> "Field":
        header = " ".join(f"{'+' if sign > 0 else '-'} {term.header}" for sign, term in terms)
        return replace(terms[0][1], header=header.removeprefix("+ "), terms=tuple(terms))

    def where(self, keep: Mask) -> "Field":
        terms = tuple((sign, term.where(keep)) for sign, term in self.terms)
        return replace(self, cells=self.cells.filter(keep), terms=terms)


@dataclass
class Table:
    task: Task
    """With the settings of the layout that was recognised."""
    grid: Grid
    shape: str
    """In words, for the notes on how the file was read."""
    lines: Indexes
    fields: dict[str, Field]
    records: Callable[[Indexes], list[str]]
    """Rows as they were written."""
    ignored: list[str]
    captions: list[str] = field(default_factory=list)
    """Titles and notes, which may state the units."""
    misshapen: dict[int, str] = field(default_factory=dict)
    """What is wrong with each row that does not fit the header."""
    is_canonical: bool = False
    """The keys are all there under our own names, so the writer knew our units."""
    is_pivoted: bool = False
    """The rows were columns, so a row with no values is only a gap in the table."""
    year_end_month: int | None = None
    period_months: int | None = None
    notes: list[str] = field(default_factory=list)
    unread_cells: dict[str, pa.Array] = field(default_factory=dict)
    """The columns of a long table that are not read, by header."""
    unread_lines: dict[str, pa.Array] = field(default_factory=dict)
    """The same for the rows of a printed statement, by label."""
    sheets: list[str | None] | None = None
    """That of each row, where they come from several."""
    origins: dict[str, list[str]] = field(default_factory=dict)
    """How some columns were read, where that was done before the table was made."""
    n_filtered: int = 0
    """Rows that `where` left out."""

    def where(self, keep: Mask) -> "Table":
        kept = np.flatnonzero(keep)
        return replace(
            self,
            lines=self.lines[kept],
            fields={column: each.where(keep) for column, each in self.fields.items()},
            records=lambda indexes: self.records(kept[indexes]),
            misshapen={
                int(kept.searchsorted(row)): each for row, each in self.misshapen.items() if keep[row]
            },
            unread_cells={name: cells.filter(keep) for name, cells in self.unread_cells.items()},
            unread_lines={name: cells.filter(keep) for name, cells in self.unread_lines.items()},
        )
