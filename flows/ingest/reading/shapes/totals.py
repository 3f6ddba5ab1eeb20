"""Totals of a balance sheet that are not what their names say, as the lines beside them show."""

import re

import numpy as np
import pyarrow as pa

from flows.common.catalog import statement_items
from flows.common.feeds import BALANCE_SHEET_TOTALS
from flows.ingest.reading.known.vocabulary import folded
from flows.ingest.reading.refusal import Refusal, quoted
from flows.ingest.reading.shapes.headers import positions_of
from flows.ingest.reading.shapes.table import Table
from flows.ingest.reading.values.numbering import depth_of, unnumbered
from flows.ingest.reading.values.numbers import Floats, rough_amounts
from flows.ingest.reading.values.units import split_unit

_SAMPLE_ROWS = 1000
# As a share of assets. It allows for rounding, and for little else.
_TOLERANCE = 0.002
_CAPITAL = re.compile("(equity|paidup|issued)?(share)?capital")
_RESERVES = re.compile("reserves(andsurplus)?|otherequity")
_NET_ASSETS = re.compile(
    "(total)?(net(total)?assets(total)?|assets(total)?(net(of.+)?|(after|less)(prov|imp|allow).+))"
)
_EQUITY = re.compile(
    "(total)?(bank|book|group)?(share|stock)?(holders?|owners?)?"
    "(equity(andreserves)?|networth|capitalandreserves|capitalaccounts?)(total)?|equitycapitaltotal"
)


def truer_totals(table: Table) -> tuple[dict[str, str | list[str]], list[str]]:
    """The lines to read as totals, in the form of the setting `columns`, and a note of why."""
    if lines := _lines_of_equity(table):
        return {"total_equity": lines}, [
            "Its total liabilities include capital and reserves, so they will be assets less this equity."
        ]
    if line := _line_of_net_assets(table):
        gross = table.fields["total_assets"].header
        return {"total_assets": line}, [
            f"{gross!r} is not read, as it is {line!r} that equals liabilities and equity."
        ]
    _check_unread_equity(table)
    return {}, []


def _amounts(cells: pa.Array) -> Floats:
    return rough_amounts(cells.slice(0, _SAMPLE_ROWS))


def _totals(table: Table) -> list[Floats | None]:
    """A total that is added up from several lines counts as absent, since its cells are its first term's."""
    fields = [table.fields.get(name) for name in BALANCE_SHEET_TOTALS]
    return [_amounts(each.cells) if each and not each.terms else None for each in fields]


def _unread(table: Table) -> dict[str, pa.Array]:
    """What the settings set aside raises no doubt."""
    lines = table.unread_cells | table.unread_lines
    names = [wanted for wanted in table.task.source.ignore if isinstance(wanted, str)]
    return {name: lines[name] for name in lines if not any(positions_of(each, [name]) for each in names)}


def _named(table: Table, pattern: re.Pattern[str]) -> dict[str, Floats]:
    split = {name: (cells, *split_unit(unnumbered(name))) for name, cells in _unread(table).items()}
    powers = {table.fields[name].unit.power or 0 for name in BALANCE_SHEET_TOTALS if name in table.fields}
    return {
        name: _amounts(cells)
        for name, (cells, words, unit) in split.items()
        if pattern.fullmatch(folded(words)) and not unit.proportion and powers == {unit.power or 0}
    }


def _share_agreeing(one: Floats, other: Floats, assets: Floats) -> float:
    """Of the rows that have both, or NaN if there are none."""
    gaps = np.abs(one - other) - _TOLERANCE * np.abs(assets)
    return float((gaps[~np.isnan(gaps)] <= 0).mean()) if not np.isnan(gaps).all() else np.nan


def _lines_of_equity(table: Table) -> list[str]:
    """Indian statements print no total of equity, and count capital and reserves among the liabilities."""
    found = [list(_named(table, pattern)) for pattern in (_CAPITAL, _RESERVES)]
    if "total_equity" in table.fields or any(len(names) != 1 for names in found):
        return []
    assets, liabilities, _ = _totals(table)
    if liabilities is None:
        return []
    if assets is None:
        # The assets are on another sheet, so the lines of this one must show what its total includes.
        parts = [table.fields[name] for name in statement_items("balance") if name in table.fields]
        lines = _unread(table) | {
            each.header: each.cells for each in parts if each is not table.fields["total_liabilities"]
        }
        level = depth_of(found[0][0])
        assets = np.nansum(
            [_amounts(cells) for name, cells in lines.items() if depth_of(name) == level], axis=0
        )
    return [names[0] for names in found] if _share_agreeing(assets, liabilities, assets) > 0.9 else []


def _line_of_net_assets(table: Table) -> str | None:
    """Some regulators print total assets before provisions, beside the net total that balances."""
    lines = _named(table, _NET_ASSETS)
    if not lines or "total_assets" in table.task.source.columns or table.task.layout:
        return None
    assets, liabilities, equity = _totals(table)
    if assets is None:
        return None
    whole = assets * np.nan if liabilities is None or equity is None else liabilities + equity
    for name, net in lines.items():
        is_a_total = (net > 0.5 * assets).any() and _share_agreeing(net, assets, assets) < 1
        # Net assets are as often another name for equity.
        rest = equity if equity is not None else assets - (np.nan if liabilities is None else liabilities)
        if not is_a_total or _share_agreeing(net, rest, assets) > 0.5:
            continue
        net_fit, gross_fit = (_share_agreeing(each, whole, assets) for each in (net, assets))
        if net_fit > max(gross_fit, 0.9):
            return name
        if not gross_fit > 0.9:
            header = table.fields["total_assets"].header
            raise Refusal(
                f"{header!r} may be before provisions, since the file also has {name!r}",
                "Under `columns`, name the total_assets that equal liabilities and equity.",
                setting=f"columns = {{ total_assets = {quoted(name)} }}  # or {quoted(header)}",
            )
    return None


def _check_unread_equity(table: Table) -> None:
    """With no equity, it is taken to be assets less liabilities, and no later check could see the gap."""
    lines = _named(table, _EQUITY)
    if not lines or "total_equity" in table.fields:
        return
    assets, liabilities, _ = _totals(table)
    if assets is None or liabilities is None:
        return
    fits = {name: _share_agreeing(equity, assets - liabilities, assets) for name, equity in lines.items()}
    if all(fit <= 0.5 for fit in fits.values()):
        name = next(iter(fits))
        raise Refusal(
            f"{name!r} is not read, and differs from assets less liabilities, which would be taken as equity",
            "Name it under `columns` if it is total_equity, and check which lines are the other two totals. "
            "If it is something else, list its name under `ignore`.",
            setting=f"columns = {{ total_equity = {quoted(name)} }}  # or ignore = [{quoted(name)}]",
        )
