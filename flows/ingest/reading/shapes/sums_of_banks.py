"""Leaving out the rows of a table that add up its banks."""

import re

import numpy as np
import pyarrow.compute as pc

from flows.common.catalog import statement_items
from flows.ingest.reading.grid import distinct, mask, texts
from flows.ingest.reading.refusal import listed
from flows.ingest.reading.shapes.table import Table
from flows.ingest.reading.subtotals import are_subtotals
from flows.ingest.reading.values.numbers import rough_amounts


def without_sums_of_banks(table: Table) -> Table:
    """What the banks feed lists is a bank, whatever its name and its figures."""
    if "bank_id" not in table.fields or not table.task.date_key:
        return table
    banks = table.fields["bank_id"].cells
    ids = pc.unique(banks)
    names = ids.filter(pc.match_substring_regex(ids, r"\pL{3}")).to_pylist()
    sums = {name for name, is_sum in zip(names, are_subtotals(names, np.empty(0)), strict=True) if is_sum}
    # Adding up is slow, and a program that writes our own columns and one-word ids writes no subtotals.
    is_typed = not table.is_canonical or sums or any(re.search(r"\s", name) for name in names)
    if names and is_typed and table.task.feed.name == "statements" and not table.task.layout:
        sums |= _adding_up(table) & set(names)
    left_out = [name for name in names if name in sums and not table.task.surroundings.bank_named(name)]
    if not left_out:
        return table
    is_sum = mask(pc.is_in(banks, texts(left_out)))
    lines = list(map(str, np.unique(table.lines[is_sum])))
    table.notes.append(
        f"Left out {is_sum.sum():,} row(s) that add up other banks, on line(s) {listed(lines)}: "
        f"{listed(left_out, 30)}. One that the banks feed lists is read."
    )
    return table.where(~is_sum)


def _adding_up(table: Table) -> set[str]:
    """The names that are sums on most of their dates. Among thousands of banks, one may be so by chance."""
    items = [table.fields[name] for name in statement_items("balance", "income") if name in table.fields]
    if not items:
        return set()
    figures = np.column_stack([rough_amounts(item.cells) for item in items])
    names, banks = distinct(table.fields["bank_id"].cells)
    _, dates = distinct(table.fields["period_end"].cells)
    is_sum = np.zeros(len(banks), dtype=bool)
    order = np.argsort(dates, kind="stable")
    for rows in np.split(order, np.flatnonzero(np.diff(dates[order])) + 1):
        is_sum[rows] = are_subtotals([names[bank] for bank in banks[rows]], figures[rows])
    return {names[bank] for bank in np.flatnonzero(2 * np.bincount(banks, is_sum) > np.bincount(banks))}
