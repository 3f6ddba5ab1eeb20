"""What a table says about the meaning of its figures: their currency, scope and split basis."""

import re
from collections.abc import Mapping

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from flows.ingest.reading.grid import Indexes, distinct, mask, texts
from flows.ingest.reading.names import says_adjusted
from flows.ingest.reading.refusal import Refusal, listed, quoted
from flows.ingest.reading.rows.scaling import money_totals
from flows.ingest.reading.shapes.table import Table
from flows.ingest.reading.values.currencies import (
    FILS_IN,
    currencies_in,
    currency_named,
    part_named,
    whole_currency,
)
from flows.ingest.reading.values.numbers import parse_number, scaled
from flows.ingest.reading.values.scopes import scope_in

MONEY_A_SHARE = ("close", "adj_close", "dividend", "rights_price")
Columns = dict[str, pa.Array]


def qualified(table: Table, read: Mapping[str, pa.Array]) -> tuple[Columns, dict[str, str]]:
    """The columns to add or replace, and how each came about."""
    columns: Columns = {}
    how: dict[str, str] = {}
    qualifiers = table.task.feed.qualifiers
    if table.task.feed.name == "banks" and "currency" in read:
        _check_is_whole(table)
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


def _check_is_whole(table: Table) -> None:
    field = table.fields["currency"]
    if part := next(filter(part_named, pc.unique(field.cells).to_pylist()), None):
        raise Refusal(
            f"{part} is a part of a currency, and would leave open which of the bank's figures are in it",
            f"Give the whole currency here, and set currency = {quoted(part)} for its price files.",
            column=field.header,
        )


def _currency(table: Table, read: Mapping[str, pa.Array]) -> tuple[Columns, dict[str, str]]:
    """The code of each row's currency, and its prices in whole units of that."""
    own = _own_units(table)
    stated, origin = _unit_of_table(table, own)
    names, codes = [""], np.zeros(len(table.lines), np.int64)
    if "currency" in read:
        names, codes = distinct(read["currency"].fill_null(""))
    in_cells = [currency_named(name) for name in names]
    _check_cells_agree(table, names, in_cells, codes, read)
    # A file of one bank need not repeat its currency on every line.
    named = set(in_cells) - {None}
    usual = named.pop() if len(named) == 1 and "bank_id" not in table.fields else None
    units = [_closer(unit if name else usual, stated) for name, unit in zip(names, in_cells, strict=True)]
    main = next((unit for column, unit in own.items() if column != "market_cap" or "close" not in read), None)
    wholes = [(main and whole_currency(main)[0]) or (unit and whole_currency(unit)[0]) for unit in units]
    if "market_cap" in own and "close" in read:
        wholes = _with_market_value(table, wholes, own["market_cap"], read)

    columns, how = {}, {}
    if any(wholes) or "currency" in read:
        columns["currency"] = texts(wholes).take(codes)
    if wholes and wholes[0] and "currency" not in read:
        how["currency"] = f"{wholes[0]}, {'as its figures say' if own else origin}"
    scale = table.task.source.scale
    for column in (name for name in (*MONEY_A_SHARE, "market_cap") if name in read):
        # Vendors that quote a share in pence give its market value in pounds.
        quoted_in = [
            own.get(column) if column == "market_cap" else _closer(own.get(column), unit) for unit in units
        ]
        if not (isinstance(scale, dict) and column in scale):
            parts = np.array(
                [_parts(table, *each, read) for each in zip(quoted_in, wholes, strict=True)], float
            )
            if (parts != 1).any():
                values = read[column].to_numpy(zero_copy_only=False)
                for size in set(parts) - {1}:
                    values = np.where(parts[codes] == size, scaled(values, 1 / size), values)
                columns[column] = pa.array(values, from_pandas=True)
                how[column] = f"divided by {parts.max():g} to make whole units of currency"
    return columns, how


def _check_cells_agree(
    table: Table, names: list[str], units: list[str | None], codes: Indexes, read: Mapping[str, pa.Array]
) -> None:
    """One slip in a column of GBp would make a price a hundred times too high."""
    for code, (name, unit) in enumerate(zip(names, units, strict=True)):
        if len(names) == 1 or not name or (unit and whole_currency(unit)[1] != 1):
            continue
        banks = pc.unique(read["bank_id"].filter(codes == code))
        others = np.unique(codes[mask(pc.is_in(read["bank_id"], banks))])
        for other in (at for at in others.tolist() if whole_currency(units[at] or "")[1] != 1):
            if not unit or name.upper() == names[other].upper():
                raise Refusal(
                    f"{name[:60]!r} may or may not mean {names[other]!r}, which other rows of its bank have",
                    "Spell each unit one way, and write GBX or the like if only some rows are in pence.",
                    line=int(table.lines[(codes == code).argmax()]),
                    column=table.fields["currency"].header,
                )


def _closer(near: str | None, far: str | None) -> str | None:
    """What stands nearer to a figure holds, unless the other only adds that it is in pence or the like."""
    if not near or not far:
        return near or far
    (whole, n_near), (other, n_far) = whole_currency(near), whole_currency(far)
    if n_near == 1 and n_far != 1 and other in (whole, None):
        return far if other else f"{whole} {far}"
    return near


def _own_units(table: Table) -> dict[str, str]:
    """The currencies that columns of money name, in their headers or as in `GBp 180`."""
    units = {}
    for column, field in table.fields.items():
        if column in money_totals(table.task.feed) or column in MONEY_A_SHARE:
            sample = field.cells.slice(0, 50)
            dressed = sample.filter(pc.match_substring_regex(sample, r"[^-\d.e]")).to_pylist()
            in_cells = {currency_named(cell) for cell in dressed if parse_number(cell)}
            if pc.any(pc.match_substring_regex(sample, r"^-?\d[\d.e]*$")).as_py():
                in_cells.add(None)
            if unit := field.unit.currency or (in_cells.pop() if len(in_cells) == 1 else None):
                units[column] = unit
    if len({whole_currency(unit)[0] for unit in units.values()} - {None}) > 1:
        raise _in_two_currencies([table.fields[column].header for column in units])
    return units


def _in_two_currencies(headers: list[str]) -> Refusal:
    return Refusal(
        f"its figures are in different currencies: {listed(headers, 6)}",
        "Set aside those that are not in the main one.",
        setting=f"ignore = [{quoted(headers[-1])}]",
    )


def _unit_of_table(table: Table, own: dict[str, str]) -> tuple[str | None, str]:
    stated = table.task.source.currency
    captioned = {unit: caption for caption in table.captions for unit in currencies_in(caption)}
    if len(captioned) == 1 and (not stated or table.task.is_implied("currency")):
        ((unit, caption),) = captioned.items()
        return _closer(own.get("close"), unit), f"as {caption[:60]!r} says"
    unit_as_set = (currency_named(stated) or stated) if stated else None
    if len(captioned) == 1:
        unit_as_set = _closer(unit_as_set, next(iter(captioned)))
    return _closer(own.get("close"), unit_as_set), table.task.origin("currency")


def _with_market_value(
    table: Table, wholes: list[str | None], unit: str, read: Mapping[str, pa.Array]
) -> list[str | None]:
    """Vendors give market values in dollars beside local closes, and a row has only one currency."""
    of_value = whole_currency(unit)[0]
    of_closes = set(wholes) - {None} or _currencies_of_banks(table, read) - {None}
    if of_value and of_closes - {of_value}:
        raise _in_two_currencies([table.fields[column].header for column in ("close", "market_cap")])
    return [whole or of_value for whole in wholes]


def _currencies_of_banks(table: Table, read: Mapping[str, pa.Array]) -> set[str | None]:
    return set(
        map(table.task.surroundings.currency_of_bank, pc.unique(read["bank_id"]).drop_null().to_pylist())
    )


def _parts(table: Table, unit: str | None, whole: str | None, read: Mapping[str, pa.Array]) -> int:
    """How many of the unit make one of its currency."""
    parts = whole_currency(unit)[1] if unit else 1
    if parts is not None:
        return parts
    currencies = {whole} if whole else _currencies_of_banks(table, read)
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
    # A title does not say whether dividends count too, but every adjustment covers splits.
    if (
        not basis
        and read.keys().isdisjoint({"adj_close", "adjusted_for"})
        and (any(map(says_adjusted, table.captions)) or table.task.surroundings.is_named_adjusted())
    ):
        basis, origin = "splits", "as its title or name calls the prices adjusted (see adjusted_for)"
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
