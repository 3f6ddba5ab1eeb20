"""Columns and rows of statements that have a usual name and another meaning."""

import re

import pyarrow.compute as pc

from flows.ingest.refusal import Refusal, quoted
from flows.ingest.shapes.table import Table
from flows.ingest.values.date_spellings import month_end, spelling
from flows.ingest.values.dates import calendar_of
from flows.ingest.values.numbers import parse_number
from flows.ingest.vocabulary import folded, plain

_SAMPLE_ROWS = 1000
_OFTEN_RATIOS = {"npl", "npls", "npf", "grossnpl", "grossnpls", "grossnpa", "tier1", "tier2"}
_MAY_BE_PUBLICATION = {"date", "reportdate", "reportingdate", "tanggal", "fecha", "datum"}
_QUASI_EQUITY = re.compile(
    r"equity of .*investment account|quasi.?equity|unrestricted investment account|syirkah"
)


def check_statement(table: Table) -> None:
    """What the settings name is taken on trust."""
    unnamed = {name: field for name, field in table.fields.items() if name not in table.task.source.columns}
    for column, field in unnamed.items():
        if folded(field.header) in _OFTEN_RATIOS:
            _check_is_an_amount(table, column)
    if "period_end" in unnamed and folded(unnamed["period_end"].header) in _MAY_BE_PUBLICATION:
        _check_is_period_end(table)
    if "total_liabilities" in unnamed:
        _count_investment_accounts(table)


def _sample(table: Table, column: str) -> list[str]:
    return list(pc.unique(table.fields[column].cells.slice(0, _SAMPLE_ROWS)).to_pylist())


def _check_is_an_amount(table: Table, column: str) -> None:
    numbers = [min(each.by_mark.values()) for each in map(parse_number, _sample(table, column)) if each]
    header = table.fields[column].header
    if numbers and max(numbers) <= 100:
        raise Refusal(
            f"no figure is above 100, so it may be a ratio, and {column} is an amount",
            "Set it aside, or name it if it is the amount.",
            column=header,
            setting=f"ignore = [{quoted(header)}]  # or columns = {{ {column} = {quoted(header)} }}",
        )


def _check_is_period_end(table: Table) -> None:
    rules, header = calendar_of(table.task.source), table.fields["period_end"].header
    found = [each for cell in _sample(table, "period_end") if (each := spelling(cell, rules))]
    # A year of 52 weeks ends up to a week early.
    n_ends = sum(
        any((month_end(day.year, day.month) - day).days < 7 for day in each.by_order.values())
        for each in found
    )
    if 2 * n_ends < len(found):
        raise Refusal(
            "most of its dates are not near a month's end, so they may be days of publication",
            "Name the column that holds the balance-sheet date, even if it is this one.",
            column=header,
            setting=f"columns = {{ period_end = {quoted(header)} }}",
        )


def _count_investment_accounts(table: Table) -> None:
    """Many Islamic banks print these between liabilities and equity. They are not the shareholders' money."""
    accounts = table.fields.get("investment_accounts")
    labels = [*table.ignored, *([accounts.header] if accounts else [])]
    label = next((name for name in labels if _QUASI_EQUITY.search(plain(name))), None)
    if label is None:
        return
    header = table.fields["total_liabilities"].header
    if not {"total_assets", "total_equity"} <= table.fields.keys():
        raise Refusal(
            f"{header!r} may leave out {label!r}, which would then count as the shareholders' equity",
            "Name the owners' equity. Or name total_liabilities, if it does include those accounts.",
            setting='columns = { total_equity = "its label" }',
        )
    del table.fields["total_liabilities"]
    table.ignored.append(header)
    table.notes.append(f"total_liabilities will be assets less equity, so that it includes {label!r}.")
