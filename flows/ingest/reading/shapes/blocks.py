"""Which columns of a table by row hold values, and whose: one block of them, or one for each bank."""

import re

from flows.ingest.reading.grid import Grid
from flows.ingest.reading.known.vocabulary import CURRENCY_CODES, folded
from flows.ingest.reading.names import looks_like_ticker
from flows.ingest.reading.refusal import NotThisFeed, Refusal, listed, quoted
from flows.ingest.reading.shapes.header_row import Header
from flows.ingest.reading.shapes.headers import assign_roles, meanings, only_positions, set_aside
from flows.ingest.reading.shapes.suggestions import is_serial_number, value_columns
from flows.ingest.reading.shapes.table import Task
from flows.ingest.reading.values.numbers import parse_number
from flows.ingest.reading.values.text import read_text
from flows.ingest.reading.values.units import split_unit

# The positions of the value columns, for each bank that the header names. A long table has one, for None.
Blocks = dict[str | None, dict[str, int]]


def value_blocks(grid: Grid, header: Header, positions: dict[str, int]) -> tuple[Blocks, str]:
    task, feed = header.task, header.task.feed
    if header.banks:
        return _blocks_by_second_row(header), "a group of columns for each bank"
    values = {column: positions[column] for column in feed.values if column in positions}
    if values or not task.date_key:
        return {None: values}, "one row a record"

    taken = {*positions.values(), *set_aside(header.names, task)}
    others = {
        at: name for at, cell in enumerate(header.names) if at not in taken
        if (name := read_text(cell, task.entity_key))
    }  # fmt: skip
    below = grid.head[header.last + 1 :]
    numeric = [at for at in others if any(parse_number(row[at]) for row in below)]
    entities = {} if task.entity_key in positions else _entities(others, task)
    stated = getattr(task.source, task.entity_name)
    if (
        len(numeric) == 1
        and not is_serial_number(others[numeric[0]], [row[numeric[0]] for row in below])
        and (stated or not entities)
        and (task.source.quantity or feed.name in ("rates", "macro"))
    ):
        return {None: {task.source.quantity or feed.values[0]: numeric[0]}}, "one row a record"
    if not entities or stated:
        example = feed.required[0]
        raise NotThisFeed(
            f"missing column: it gives no {feed.requirement}; "
            f"it has {listed([n for n in header.names if n], 20)}",
            "Add or rename the column, or name it under `columns`. If each column is one "
            f"{task.entity_name}, set quantity = {quoted(example)} instead.",
            line=header.line,
            setting=value_columns(
                example, {name: grid.columns[at].slice(header.last + 1) for at, name in others.items()}
            ),
        )
    quantity = _quantity(grid, header)
    blocks: Blocks = {}
    for at, entity in entities.items():
        if entity in blocks:
            raise Refusal(
                f"two columns are {entity}'s",
                "Remove one, or set it aside.",
                line=header.line,
                setting=f"ignore = [{at + 1}]",
            )
        blocks[entity] = {quantity: at}
    return blocks, f"one column for each {task.entity_name}"


def _entities(names: dict[int, str], task: Task) -> dict[int, str]:
    """The banks, currencies or series that head the columns. Nothing, if they seem to be something else."""
    if task.entity_key == "series":
        return names
    if task.entity_key == "currency":
        codes = {at: name[:3].upper() for at, name in names.items() if not split_unit(name)[0]}
        return {at: code for at, code in codes.items() if code in CURRENCY_CODES}
    if task.surroundings.has_banks():
        return {at: bank for at, name in names.items() if (bank := task.surroundings.bank_named(name))}
    if task.source.quantity:
        return names
    if not all(map(looks_like_ticker, names.values())):
        return {}
    # In a file named after one bank, headers in capitals are more likely its open, high and low.
    own = task.surroundings.bank_in_file_name()
    return {} if own and looks_like_ticker(own) and own not in {*names.values(), *CURRENCY_CODES} else names


def _quantity(grid: Grid, header: Header) -> str:
    """What the cells of a wide table are: from the settings, or from its title, sheet or file name."""
    task, feed = header.task, header.task.feed
    if task.source.quantity:
        if task.source.quantity not in feed.values:
            raise Refusal(
                f"quantity is {task.source.quantity}, which is not a value of the {feed.name} feed",
                "Correct it in bankrisk.toml, or put the feed's folder in the entry's `file`.",
            )
        return task.source.quantity
    if len(feed.values) == 1 and not task.is_one_of_several_sheets:
        return feed.values[0]
    labels = [grid.sheet or "", *(" ".join(row) for row in grid.head[: header.first])]
    if not task.is_one_of_several_sheets:
        labels.append(task.surroundings.file_stem())
    named = {column for label in labels for column in _quantities_in(label, task)}
    # By itself a sheet of `Shares` may hold their prices or their number.
    if len(named) == 1 and folded(grid.sheet or "") != "shares":
        return named.pop()
    if not named and feed.name == "prices" and not task.is_one_of_several_sheets:
        return "close"
    raise Refusal(
        f"each column is one {task.entity_name}, and nothing says what the cells hold",
        "Name the quantity, with one entry for each sheet to be read.",
        line=header.line,
        setting=(f"sheet = {quoted(grid.sheet)}\n" if grid.sheet else "")
        + f'quantity = "{feed.required[0]}"',
    )


def _quantities_in(label: str, task: Task) -> set[str]:
    """The value columns that the longest known phrases of a label name."""
    words = re.findall(r"[^\W_]+", label)[:30]
    for length in range(min(len(words), 5), 0, -1):
        phrases = (" ".join(words[start : start + length]) for start in range(len(words) - length + 1))
        if found := {
            c for phrase in phrases for c in meanings(phrase, task.feed.name) if c in task.feed.values
        }:
            return found
    return set()


def _blocks_by_second_row(header: Header) -> Blocks:
    assert header.banks
    blocks: Blocks = {}
    ignored = set_aside(header.names, header.task)
    for bank in dict.fromkeys(header.banks[1:]):
        names = [
            name if owner == bank else "" for name, owner in zip(header.names, header.banks, strict=True)
        ]
        positions = only_positions(assign_roles(names, header.task, ignored), names, header.line)
        blocks[bank] = {column: at for column, at in positions.items() if column in header.task.feed.values}
    return blocks
