"""The bank, currency, country or series of a table that has no column for it."""

import re
from collections.abc import Callable

import pyarrow as pa
import pyarrow.compute as pc

from flows.ingest.reading.grid import distinct, texts
from flows.ingest.reading.known.vocabulary import FILE_NAME_FILLER
from flows.ingest.reading.names import looks_like_ticker
from flows.ingest.reading.refusal import Refusal, listed, quoted
from flows.ingest.reading.shapes.table import Table
from flows.ingest.reading.values.text import spelling_apart

_NAMES_A_TICKER = re.compile(r"(?i:ticker|symbol|security):? ([A-Z0-9.&-]{1,12}(?: [A-Z]{2} Equity)?)")
_EXAMPLES = {"bank": "YOUR_BANK", "currency": "XXX", "country": "XX", "series": "your_series"}


def complete_key(table: Table, column: str, ids: pa.Array | None) -> tuple[pa.Array, str | None]:
    """The key's values, and where they came from unless it was their own column."""
    setting = column.removesuffix("_id")
    stated: str | None = getattr(table.task.source, setting)
    if ids is not None:
        ids = _without_vendors_suffix(table, ids) if column == "bank_id" else ids
        named = pc.unique(ids).drop_null().to_pylist() if stated else []
        if not stated or named == [stated]:
            return ids, None
        if len(named) > 1:
            raise Refusal(
                f"`{setting}` is set to {stated}, but the file names several: {listed(named, 5)}",
                f"Remove `{setting}`, or list the column under `ignore` if it holds something else.",
                column=table.fields[column].header,
            )
        found = stated, "as set" + (f", in place of {named[0]}" if named else "")
    else:
        found = (stated, table.task.origin(setting)) if stated else _from_names(table, column)
    return pa.repeat(found[0], len(table.lines)), f"{found[0]}, {found[1]}"


def check_spelt_alike(
    table: Table, column: str, ids: list[str | None], line_of: Callable[[int], int]
) -> None:
    """HBL and hbl would pass for two banks. With a banks feed, screening knows which are real."""
    seen: dict[str, str] = {}
    for code, name in enumerate(ids):
        if name and (first := seen.setdefault(spelling_apart(name), name)) != name:
            if column == "bank_id" and table.task.surroundings.has_banks():
                return
            listing = ", or list both in the banks feed, as banks or aliases" if column == "bank_id" else ""
            raise Refusal(
                f"{first!r} and {name!r} look like two spellings of one {column.removesuffix('_id')}",
                f"Spell them alike{listing}.",
                line=line_of(code),
            )


def _without_vendors_suffix(table: Table, ids: pa.Array) -> pa.Array:
    layout = table.task.layout
    if not layout or not layout.bank_pattern:
        return ids
    names, codes = distinct(ids.fill_null(""))
    found = [re.fullmatch(layout.bank_pattern, name) for name in names]
    return texts(
        [match[1] if match else name or None for match, name in zip(found, names, strict=True)]
    ).take(codes)


def _from_names(table: Table, column: str) -> tuple[str, str]:
    surroundings, sheet = table.task.surroundings, table.grid.sheet
    setting = column.removesuffix("_id")
    cause = f"the file's name gives no {setting}"
    if column == "bank_id":
        if sheet and (bank := surroundings.bank_named(sheet)):
            return bank, "from the sheet's name"
        if (
            sheet
            and table.task.is_one_of_several_sheets
            and looks_like_ticker(sheet)
            and not surroundings.has_banks()
        ):
            return sheet, "from the sheet's name"
        details = {
            found[1]
            for caption in table.captions
            if (found := _NAMES_A_TICKER.fullmatch(caption)) and found[1].lower() not in FILE_NAME_FILLER
        }
        if len(details) == 1:
            return details.pop(), "from above the header"
        if bank := surroundings.bank_in_file_name():
            return bank, "from the file's name"
        for name in table.task.bank_names:
            if bank := surroundings.bank_named(name):
                return bank, f"as the file calls it {name[:60]!r}"
        if surroundings.has_banks():
            cause = "the file's name is not the id, an alias or the name of one bank in the banks feed"
    elif column == "currency" and (currency := surroundings.currency_in_file_name()):
        return currency, "from the file's name"
    elif column != "currency":
        cause = f"no {setting} is set"
    other = f"; it does not read {listed(table.ignored, 8)}" if table.ignored and not table.is_pivoted else ""
    # Pasted as it is, an example must not give the figures to a real bank, country or currency by chance.
    example = (surroundings.only_currency() if column == "currency" else None) or _EXAMPLES[setting]
    raise Refusal(
        f"missing column {column}, and {cause}{other}",
        f"Add the column or name it under `columns`, or else name the {setting}"
        + (" (inspect takes --bank)." if column == "bank_id" else "."),
        setting=f"{setting} = {quoted(example)}  # put yours here"
        + (", such as market_index" if column == "series" else ""),
    )
