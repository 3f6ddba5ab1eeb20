"""Bringing a column to our units: whole amounts of money, rates as fractions and spreads in basis points."""

import re

import numpy as np

from flows.common.feeds import Feed
from flows.ingest.reading.known.vocabulary import folded
from flows.ingest.reading.refusal import Refusal
from flows.ingest.reading.shapes.headers import PROPORTIONS
from flows.ingest.reading.shapes.periods import are_years
from flows.ingest.reading.shapes.table import Field, Table
from flows.ingest.reading.values.numbering import depth_of
from flows.ingest.reading.values.numbers import Floats, Numbers, scaled
from flows.ingest.reading.values.units import about_money, powers_in, proportions_in

# In whole units of any currency, a bank's balance sheet is larger.
_LEAST_BANK = 1e6
_AS_FRACTION = {"fraction": 1.0, "percent": 0.01, "bp": 0.0001}
_UNITLESS = ("rate", "spread_bp", "split_ratio", "rights_ratio", "period_months", "fixed_rate_duration")


def money_totals(feed: Feed) -> set[str]:
    return {"market_cap", "amount", *feed.items("balance", "income")}


def in_our_units(table: Table, column: str, field: Field, numbers: Numbers) -> tuple[Floats, str | None]:
    """The values, and how they were changed. A cell with its own suffix or sign is not scaled twice."""
    is_bare = ~(np.isnan(numbers.values) | numbers.is_multiplied | numbers.is_proportion)
    factor, reasons = 1.0, []
    if is_bare.any():
        steps = [_multiple(table, column, field, numbers)]
        if column in PROPORTIONS:
            steps.append(_proportion(table, column, field, numbers, numbers.values[is_bare]))
        for step, reason in steps:
            factor *= step
            reasons += [reason] if reason else []
    values = (
        numbers.values if factor == 1 else np.where(is_bare, scaled(numbers.values, factor), numbers.values)
    )
    if column == "spread_bp":
        values = np.where(numbers.is_proportion, scaled(numbers.values, 10_000), values)
    return values, ", ".join(reasons) or None


def _multiple(table: Table, column: str, field: Field, numbers: Numbers) -> tuple[float, str | None]:
    scale, own = table.task.source.scale, field.unit.power
    layout = table.task.layout
    is_like_money = column in money_totals(table.task.feed) or (
        column == "shares_outstanding" and layout and layout.scales_shares
    )
    if isinstance(scale, dict) and column in scale:
        return _times(scale[column], "as set")
    if isinstance(scale, float) and (is_like_money or column == "value"):
        return _times(scale, table.task.origin("scale"))
    if own and column not in _UNITLESS:
        return _times(10.0**own, "as its header says")
    captions = map(about_money, table.captions) if is_like_money else table.captions
    stated = {power: caption for caption in captions for power in powers_in(caption)}
    if is_like_money:
        if len(stated) == 1 and not re.search(r"(?i)\bvolumes?\b", next(iter(stated.values()))):
            ((power, caption),) = stated.items()
            return _times(10.0**power, f"as {caption[:60]!r} says")
        if doubt := _doubt_about_money(table, column, field, stated, numbers):
            raise Refusal(
                doubt,
                "Give the factor that makes whole units of currency: 1, 1000 or 1000000.",
                setting="scale = 1000  # if they are in thousands" + _year_end_to_confirm(table),
            )
        if field.unit.power is None and not (table.is_canonical and field.header == column):
            return 1.0, "taken as whole units, since no unit is stated (see scale)"
    elif column in ("shares_outstanding", "volume") and not isinstance(scale, float):
        for caption in stated.values():
            is_excepted = re.search(r"(?i)except (for )?(the )?(number of )?shares?\b", caption)
            if re.search(r"(?i)volume", caption) if column == "volume" else not is_excepted:
                raise Refusal(
                    f"{caption[:60]!r} may or may not apply to this count of shares",
                    "Give the factor that makes whole shares.",
                    setting=f"scale = {{ {column} = 1 }}",
                )
    return 1.0, None


def _times(factor: float, why: str) -> tuple[float, str | None]:
    return factor, f"times {factor:,.15g} {why}" if factor != 1 else None


def _doubt_about_money(
    table: Table, column: str, field: Field, stated: dict[int, str], numbers: Numbers
) -> str | None:
    if stated:
        return "the units are unclear: the file says " + " and ".join(
            repr(text[:60]) for text in stated.values()
        )
    if field.unit.power == 0 or numbers.is_multiplied.any():
        return None
    for name, other in table.fields.items():
        if name in money_totals(table.task.feed) and other.unit.power:
            return f"it has no unit, though {other.header!r} has one"
    # Printed statements are seldom in whole units, and a thousandfold error in all of them still balances.
    if table.is_pivoted and field.header != column:
        return "nothing says whether the amounts are in whole units, thousands or millions"
    if column in ("total_assets", "total_liabilities") and not table.is_canonical and not table.task.layout:
        amounts = numbers.values[~np.isnan(numbers.values)]
        headers = [*table.ignored, *(each.header for each in table.fields.values())]
        is_printed = (amounts % 1 != 0).mean() > 0.5 or any(depth_of(header) == 1 for header in headers)
        if is_printed and (usual := np.median(amounts)) < _LEAST_BANK:
            return f"nothing states a unit, and a total of {usual:,.15g} is too small to be in whole units"
    return None


def _year_end_to_confirm(table: Table) -> str:
    """A table that leaves out its unit, and gives only years, has left out their end too."""
    dates = table.fields.get("period_end")
    if not dates or table.year_end_month or table.task.source.year_end_month:
        return ""
    is_in_years = are_years([cell for cell in dates.cells.unique().to_pylist() if cell])
    return "\nyear_end_month = 12  # if its years end in December" if is_in_years else ""


def _proportion(
    table: Table, column: str, field: Field, numbers: Numbers, bare: Floats
) -> tuple[float, str | None]:
    source = table.task.source
    ours = "bp" if column == "spread_bp" else "fraction"
    captioned = {unit for caption in table.captions for unit in proportions_in(caption)}
    marked = field.unit.proportion or (captioned.pop() if len(captioned) == 1 and column != "value" else None)
    unit = source.unit or marked
    is_ours = table.is_canonical and folded(field.header) == folded(column)
    doubt = None
    if not source.unit and unit == "percent" and table.grid.is_workbook and np.abs(bare).max() < 1:
        doubt = "it is headed as percent, but a workbook keeps a cell shown as 5% as 0.05"
    elif not unit and numbers.is_proportion.any() and (column != "value" or not is_ours):
        doubt = "only some of its cells have a percent sign"
    elif not unit and column == "rate" and is_ours:
        # Screening would reject the rates above 1, and take the rest for 20% or more.
        if 0.2 < np.median(bare) <= 1 < bare.max():
            doubt = "some of the rates are above 1"
    elif not unit and not is_ours:
        is_rate = column == "rate" or source.series == "policy_rate" or _has_policy_rate(table)
        if is_rate or (column == "spread_bp" and np.median(bare) < 10):
            doubt = "nothing says which"
    if doubt:
        likely = "percent" if np.abs(bare).max() > 0.5 else "fraction"
        raise Refusal(
            f"{bare[0]:g} is ambiguous: it could be in percent or "
            f"{'basis points' if ours == 'bp' else 'a fraction'}, and {doubt}",
            "Name the unit: percent, fraction or bp.",
            setting=[f'unit = "{each}"' for each in dict.fromkeys([likely, "percent", "bp"])],
        )
    if not unit or unit == ours:
        return 1.0, None
    return _AS_FRACTION[unit] / _AS_FRACTION[ours], f"from {unit}"


def _has_policy_rate(table: Table) -> bool:
    return "series" in table.fields and "policy_rate" in table.fields["series"].cells.unique().to_pylist()
