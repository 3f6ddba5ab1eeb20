"""Vendors' files that no shape fits as they come. Each module rearranges one into a shape that is read."""

from flows.ingest.reading.formats.document import Document
from flows.ingest.reading.grid import Grid
from flows.ingest.reading.shapes.table import Task
from flows.ingest.reading.vendors import bloomberg, companyfacts, screener, stockanalysis, world_bank


def vendors_grids(document: Document, task: Task) -> list[tuple[Grid, Task]]:
    """The tables of a whole file whose vendor is known, each with its layout. Nothing for any other file."""
    if task.feed.name != "statements" or task.source.header_row:
        return []
    return (
        companyfacts.grids(document, task)
        or screener.grids(document, task)
        or stockanalysis.grids(document, task)
    )


def rearranged(grid: Grid, task: Task) -> tuple[Grid, Task]:
    """One sheet or text file, as it is unless its vendor is known."""
    if task.layout or task.source.header_row:
        return grid, task
    return bloomberg.rearranged(grid, task) or world_bank.rearranged(grid, task) or (grid, task)
