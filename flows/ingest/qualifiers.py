"""What a table says about the meaning of its figures: their currency, scope and split basis."""

import re
from collections.abc import Mapping

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from flows.ingest.grid import distinct, texts
from flows.ingest.refusal import Refusal, listed, quoted
from flows.ingest.scaling import MONEY_TOTALS
from flows.ingest.shapes.table import Table
from flows.ingest.values.currencies import FILS_IN, currencies_in, currency_named, whole_currency
from flows.ingest.values.scopes import scope_in

MONEY_A_SHARE = ("close", "adj_close", "dividend", "rights_price")
Columns = dict[str, pa.Array]


def qualified(table: Table, read: Mapping[str, pa.Array]) -> tuple[Columns, dict[str, str]]:
    """The columns to add or replace, and how each came about."""
    columns: Columns = {}
    how: dict[str, str] = {}
    qualifiers = table.task.feed.qualifiers
    basis = _split_basis if "adjusted_for" in qualifiers else _share_basis
    for column, step in (("currency", _currency), ("scope", _scope), ("adjusted_through", basis)):
        if column in qualifiers:
            more_columns, more_how = step(table, read)
            columns |= more_columns
            how |= more_how
    if "share_class" in qualifiers and (share_class := table.task.source.share_class):
        columns["share_class"] = pa.repeat(share_class, len(table.lines))
        how["share_class"] = f"{share_class}, as set"
    return columns, how


def _currency(table: Table, read: Mapping[str, pa.Array]) -> tuple[Columns, dict[str, str]]:
    """The code of each row's currency, and its prices in whole units of that."""
    source, n_rows = table.task.source, len(table.lines)
    in_headers = {
        column: field.unit.currency
        for column, field in table.fields.items()
        if field.unit.currency and (column in MONEY_TOTALS or column in MONEY_A_SHARE)
    }
    stated, origin = _stated_currency(table, in_headers)
    is_from_column = "currency" in read and (not source.currency or origin != "as set")
    if is_from_column:
        names, codes = distinct(read["currency"].fill_null(""))
        units = [currency_named(name) or stated for name in names]
    elif stated:
        units, codes = [stated], np.zeros(n_rows, np.int64)
    else:
        return {}, {}

    wholes = [whole_currency(unit)[0] if unit else None for unit in units]
    columns = {"currency": texts(wholes).take(codes)}
    how = {} if is_from_column or not wholes[0] else {"currency": f"{wholes[0]}, {origin}"}
    for column in (name for name in (*MONEY_A_SHARE, "market_cap") if name in read):
        if isinstance(source.scale, dict) and column in source.scale:
            continue
        # Vendors that quote a share in pence give its market value in pounds.
        of_rows = units if column != "market_cap" else [None] * len(units)
        own = in_headers.get(column)
        is_own_decisive = own and (whole_currency(own)[1] != 1 or origin != "as set")
        parts = np.array(
            [
                _parts(table, own if is_own_decisive else unit, whole, read)
                for unit, whole in zip(of_rows, wholes, strict=True)
            ]
        )
        if (parts != 1).any():
            columns[column] = pc.divide(read[column], pa.array(parts[codes], pa.float64()))
            how[column] = f"divided by {parts.max():g} to make whole units of currency"
    if not any(wholes) and not is_from_column:
        del columns["currency"]
    return columns, how


def _stated_currency(table: Table, in_headers: dict[str, str]) -> tuple[str | None, str]:
    """The currency of the whole table."""
    source = table.task.source
    origin = table.task.origin("currency")
    wholes = {whole_currency(unit)[0] for unit in in_headers.values()} - {None}
    if len(wholes) > 1:
        headers = [table.fields[column].header for column in in_headers]
        raise Refusal(
            f"its figures are in different currencies: {listed(headers, 6)}",
            "Set aside those that are not in the main one.",
            setting=f"ignore = [{quoted(headers[-1])}]",
        )
    if source.currency and origin == "as set":
        return currency_named(source.currency) or source.currency, origin
    if in_headers:
        named = [unit for unit in in_headers.values() if whole_currency(unit)[0]]
        return in_headers.get("close") or next(iter(named or in_headers.values())), "as a header says"
    captioned = {unit: caption for caption in table.captions for unit in currencies_in(caption)}
    if len(captioned) == 1:
        ((unit, caption),) = captioned.items()
        return unit, f"as {caption[:60]!r} says"
    return source.currency, origin


def _parts(table: Table, unit: str | None, whole: str | None, read: Mapping[str, pa.Array]) -> int:
    """How many of the unit make one of its currency."""
    parts = whole_currency(unit)[1] if unit else 1
    if parts is not None:
        return parts
    banks = pc.unique(read["bank_id"]).drop_null().to_pylist()
    currencies = {whole} if whole else set(map(table.task.surroundings.currency_of_bank, banks))
    sizes = {FILS_IN.get(currency or "") for currency in currencies}
    if len(sizes) != 1 or not (size := sizes.pop()):
        raise Refusal(
            "the prices are in fils, of which a dinar has 1,000 and a dirham 100",
            "Give the bank's currency in the banks feed, or name the unit: KWF, BHF, JOF or AEF.",
        )
    return size


def _scope(table: Table, read: Mapping[str, pa.Array]) -> tuple[Columns, dict[str, str]]:
    n_rows = len(table.lines)
    if stated := table.task.source.scope:
        return {"scope": pa.repeat(stated, n_rows)}, {"scope": f"{stated}, as set"}
    if "scope" in read:
        names, codes = distinct(read["scope"].fill_null(""))
        scopes = [scope_in(name, is_whole_cell=True) for name in names]
        if unknown := [name for name, scope in zip(names, scopes, strict=True) if name and not scope]:
            raise Refusal(
                f"{unknown[0][:60]!r} is neither group nor solo",
                "Write one of the two, or set the column aside.",
                column=table.fields["scope"].header,
                setting=f"ignore = [{quoted(table.fields['scope'].header)}]",
            )
        return {"scope": texts(scopes).take(codes)}, {}
    titles = {scope for caption in [*table.captions, table.grid.sheet or ""] if (scope := scope_in(caption))}
    if len(titles) == 1:
        found, origin = titles.pop(), "its title or sheet"
    elif not titles and (named := table.task.surroundings.scope_in_file_name()):
        found, origin = named, "the file's name"
    else:
        return {}, {}
    return {"scope": pa.repeat(found, n_rows)}, {"scope": f"{found}, from {origin}"}


def _share_basis(table: Table, read: Mapping[str, pa.Array]) -> tuple[Columns, dict[str, str]]:
    source = table.task.source
    is_restated = source.adjusted_for != "nothing" and (source.adjusted_for or source.adjusted_through)
    if not is_restated or "shares_outstanding" not in read:
        return {}, {}
    through = source.adjusted_through or pc.max(read["period_end"])
    how = f"{through}, as the share counts are restated for splits"
    return {"adjusted_through": pa.repeat(through, len(table.lines))}, {"adjusted_through": how}


def _split_basis(table: Table, read: Mapping[str, pa.Array]) -> tuple[Columns, dict[str, str]]:
    source, n_rows = table.task.source, len(table.lines)
    if "close" not in read:
        return {}, {}
    columns: Columns = {}
    how = {}
    basis = source.adjusted_for or ("splits" if source.adjusted_through else None)
    origin = table.task.origin("adjusted_for")
    if not basis and re.search(r"(?i)\badj", table.fields["close"].header):
        basis, origin = "splits_and_dividends", "as the close's header says"
    if basis == "nothing" or not (basis or "adjusted_for" in read):
        return {}, {}
    if basis:
        columns["adjusted_for"] = pa.repeat(basis, n_rows)
        how["adjusted_for"] = f"{basis}, {origin}"
    if source.adjusted_through:
        through = pa.repeat(source.adjusted_through, n_rows)
        how["adjusted_through"] = f"{source.adjusted_through}, as set"
    else:
        through = pa.repeat(pc.max(read["date"]), n_rows)
        if "adjusted_through" in read:
            through = pc.coalesce(read["adjusted_through"], through)
        else:
            how["adjusted_through"] = "the file's last date"
    is_adjusted = pc.is_valid(columns["adjusted_for"] if basis else read["adjusted_for"])
    return columns | {"adjusted_through": pc.if_else(is_adjusted, through, None)}, how
