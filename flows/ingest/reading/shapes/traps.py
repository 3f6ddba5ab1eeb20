"""Columns and rows that have a usual name and another meaning."""

import re
from itertools import pairwise

import pyarrow.compute as pc

from flows.ingest.reading.known.vocabulary import folded, plain
from flows.ingest.reading.refusal import Refusal, quoted
from flows.ingest.reading.shapes.table import Table
from flows.ingest.reading.values.date_spellings import month_end, spelling
from flows.ingest.reading.values.dates import calendar_of
from flows.ingest.reading.values.numbering import unnumbered
from flows.ingest.reading.values.numbers import parse_number
from flows.ingest.reading.values.scopes import scope_in

_SAMPLE_ROWS = 1000
_OFTEN_RATIOS = {"npl", "npls", "npf", "grossnpl", "grossnpls", "grossnpa", "tier1", "tier2"}
_MAY_BE_PUBLICATION = {"date", "reportdate", "reportingdate", "tanggal", "fecha", "datum"}
_QUASI_EQUITY = re.compile(
    r"equity of .*investment account|quasi.?equity|unrestricted investment account|syirkah"
)
_LOSS_AS_POSITIVE = re.compile(r"(?i)loss[ /]*\((profit|income)\)|\((profit|income)\)[ /]*loss")
_MAY_BE_TRADED = {"shares", "noofshares", "numberofshares"}


def check_prices(table: Table) -> None:
    """Exchanges call the day's volume its number of shares."""
    field = table.fields.get("shares_outstanding")
    if (
        not field
        or "shares_outstanding" in table.task.source.columns
        or folded(field.header) not in _MAY_BE_TRADED
    ):
        return
    counts = field.cells.slice(0, _SAMPLE_ROWS).to_pylist()
    banks = (
        table.fields["bank_id"].cells.slice(0, _SAMPLE_ROWS).to_pylist()
        if "bank_id" in table.fields
        else None
    )
    in_order = sorted(zip(banks or [""] * len(counts), counts, strict=True), key=lambda row: row[0])
    changes = [one[1] != other[1] for one, other in pairwise(in_order) if one[0] == other[0]]
    is_among_trades = any(re.search("trades|turnover|deals", plain(name)) for name in table.ignored)
    if "volume" not in table.fields and (2 * sum(changes) > len(changes) if changes else is_among_trades):
        name = quoted(field.header)
        raise Refusal(
            "it looks like the number of shares traded, and not the number in issue",
            "Name the column that it is.",
            column=field.header,
            setting=f"columns = {{ volume = {name} }}  # or shares_outstanding = {name}",
        )


def check_statement(table: Table) -> None:
    """What the settings name is taken on trust."""
    unnamed = {name: field for name, field in table.fields.items() if name not in table.task.source.columns}
    for column, field in unnamed.items():
        if folded(unnumbered(field.header)) in _OFTEN_RATIOS:
            _check_is_an_amount(table, column)
        elif doubt := _doubt_about(table, column):
            del table.fields[column]
            table.ignored.append(field.header)
            table.notes.append(
                f"{field.header!r} is not read, as {doubt}. `columns` can name it as {column}."
            )
    if "period_end" in unnamed and folded(unnamed["period_end"].header) in _MAY_BE_PUBLICATION:
        _check_is_period_end(table)
    if "total_liabilities" in unnamed:
        _count_investment_accounts(table)


def _sample(table: Table, column: str) -> list[str]:
    return list(pc.unique(table.fields[column].cells.slice(0, _SAMPLE_ROWS)).to_pylist())


def _doubt_about(table: Table, column: str) -> str | None:
    """Why an item that few figures need is better left out."""
    name = folded(table.fields[column].header)
    if column == "scope" and not any(scope_in(cell, is_whole_cell=True) for cell in _sample(table, column)):
        return "it says neither group nor solo" if any(_sample(table, column)) else None
    if table.task.layout:
        return None
    if column == "cet1_capital" and "capital" not in name and _may_be_ratio(table, column):
        return "it may be a ratio"
    if column == "net_income" and _LOSS_AS_POSITIVE.search(table.fields[column].header):
        return "it prints a profit in brackets and a loss without"
    is_ours = table.is_canonical or table.fields[column].header == column
    if column == "unrealised_losses" and not is_ours and not re.search("maturity|htm", name):
        return "it may be a loss that equity has already borne"
    return None


def _may_be_ratio(table: Table, column: str) -> bool:
    numbers = [min(each.by_mark.values()) for each in map(parse_number, _sample(table, column)) if each]
    return bool(numbers) and max(numbers) <= 100


def _check_is_an_amount(table: Table, column: str) -> None:
    header = table.fields[column].header
    if _may_be_ratio(table, column):
        raise Refusal(
            f"no figure is above 100, so it may be a ratio, and {column} is an amount",
            "Set it aside, or name it if it is the amount.",
            column=header,
            setting=f"ignore = [{quoted(header)}]  # or columns = {{ {column} = {quoted(header)} }}",
        )


def _check_is_period_end(table: Table) -> None:
    rules, header = calendar_of(table.task.source), table.fields["period_end"].header
    found = [each for cell in _sample(table, "period_end") if (each := spelling(cell, rules))]
    # A year of 52 weeks ends up to a week early, and many returns are dated the morning after the close.
    n_ends = sum(
        any(day.day == 1 or (month_end(day.year, day.month) - day).days < 7 for day in each.by_order.values())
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
            "Under `columns`, name total_equity, or total_liabilities with any lines that it leaves out.",
            setting=f"columns = {{ total_liabilities = [{quoted(header)}, {quoted(label)}] }}"
            "  # if the first leaves out the second",
        )
    del table.fields["total_liabilities"]
    table.ignored.append(header)
    table.notes.append(f"total_liabilities will be assets less equity, so that it includes {label!r}.")
