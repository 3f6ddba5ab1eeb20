"""Which header, or which row label, is which of our columns."""

from dataclasses import dataclass, field

from flows.common.catalog import statement_items
from flows.common.feeds import SCENARIO_SERIES
from flows.ingest.reading.known.vendor_layouts import matches
from flows.ingest.reading.known.vocabulary import folded, synonyms
from flows.ingest.reading.refusal import NotThisFeed, Refusal, listed, quoted
from flows.ingest.reading.shapes.table import Task
from flows.ingest.reading.values.numbering import depth_of, unnumbered
from flows.ingest.reading.values.text import tidy
from flows.ingest.reading.values.units import split_unit

PROPORTIONS = ("rate", "spread_bp", "value", *SCENARIO_SERIES)
_AMOUNTS = frozenset(statement_items("balance", "income"))


@dataclass
class Roles:
    """For each of our columns, the positions of the headers that have the best claim to it."""

    positions: dict[str, list[int]] = field(default_factory=dict)
    not_found: list[str] = field(default_factory=list)
    """Headers that the settings name and the file lacks."""
    sums: dict[str, list[tuple[int, int]]] = field(default_factory=dict)
    """The sign and position of each term. `positions` has the first."""

    @property
    def used(self) -> set[int]:
        """A term of a sum may be a column in its own right too."""
        return {at for column, found in self.positions.items() if column not in self.sums for at in found}

    def add_sum(self, column: str, terms: list[str | int], headers: list[str]) -> list[str]:
        """Add it if the file has every term, and return those that it lacks."""
        found = [_term(term, headers) for term in terms]
        if lacking := [str(term) for term, (_, positions) in zip(terms, found, strict=True) if not positions]:
            return lacking
        for term, (_, positions) in zip(terms, found, strict=True):
            if len(positions) > 1:
                raise Refusal(
                    f"{term!r}, a term of {column}, appears {len(positions)} times",
                    "Give its position in `columns`.",
                )
        self.sums[column] = [(sign, positions[0]) for sign, positions in found]
        self.positions[column] = found[0][1]
        return []


def _term(term: str | int, headers: list[str]) -> tuple[int, list[int]]:
    if isinstance(term, int):
        return (1 if term > 0 else -1), positions_of(abs(term), headers)
    if term.startswith("-") and tidy(term) not in map(tidy, headers):
        return -1, positions_of(term[1:], headers)
    return 1, positions_of(term, headers)


def meanings(header: str, feed: str) -> dict[str, int]:
    """The columns that a header may be, with its rank among their names."""
    if len(header) > 200:
        return {}
    known = synonyms(feed)
    if found := known.get(folded(header)):
        return found
    if feed == "statements" and (label := unnumbered(header)) != header:
        # A return numbers its amounts, and its `(iii) Shares` are shares that the bank holds.
        return {column: rank for column, rank in meanings(label, feed).items() if column in _AMOUNTS}
    name, unit = split_unit(header)
    found = known.get(folded(name)) or known.get(folded(name).removesuffix("s")) or {}
    return {
        column: rank
        for column, rank in found.items()
        # In `Duration (m)` the letter stands for months.
        if (not unit.proportion or column in PROPORTIONS)
        and (not unit.power or column != "fixed_rate_duration")
    }


def own_item(header: str, task: Task) -> str | None:
    """The user's item that a header names, perhaps with its unit."""
    if not task.feed.own_items or len(header) > 200:
        return None
    name, unit = split_unit(header)
    named = {folded(item.name): item.name for item in task.feed.own_items}
    return named.get(folded(header)) or (None if unit.proportion else named.get(folded(name)))


def positions_of(wanted: str | int, headers: list[str]) -> list[int]:
    if isinstance(wanted, int):
        return [wanted - 1] if wanted <= len(headers) else []
    exact = [position for position, header in enumerate(headers) if tidy(header) == tidy(wanted)]
    return exact or [
        position
        for position, header in enumerate(headers)
        if folded(wanted) and folded(header) == folded(wanted)
    ]


def set_aside(headers: list[str], task: Task) -> set[int]:
    return {position for wanted in task.source.ignore for position in positions_of(wanted, headers)}


def assign_roles(headers: list[str], task: Task, ignored: set[int]) -> Roles:
    """By the settings, then by the layout, then by the usual names."""
    roles = Roles()
    for column, wanted in task.source.columns.items():
        if column not in task.feed.columns and column not in synonyms(task.feed.name):
            raise Refusal(
                f"`columns` names {column}, which is not a column of the {task.feed.name} feed",
                "Correct it in bankrisk.toml, or put the feed's folder in the entry's `file`.",
            )
        if isinstance(wanted, list):
            roles.not_found += roles.add_sum(column, wanted, headers)
        elif found := positions_of(wanted, headers):
            roles.positions[column] = found
        else:
            roles.not_found.append(str(wanted))

    free = [(at, header) for at, header in enumerate(headers) if header and at not in roles.used | ignored]
    for column, patterns in (task.layout.columns(task.feed.name) if task.layout else {}).items():
        claims = ([at for at, header in free if matches(pattern, header)] for pattern in patterns)
        if found := next(filter(None, claims), []):
            roles.positions.setdefault(column, found)
    for column, terms in (task.layout.sums(task.feed.name) if task.layout else {}).items():
        if column not in roles.positions:
            roles.add_sum(column, terms, ["" if at in ignored else name for at, name in enumerate(headers)])

    used = roles.used
    ranked: dict[tuple[bool, int, int, str], list[int]] = {}
    for position, header in free:
        for column, rank in meanings(header, task.feed.name).items():
            # Beside prices, a column of dividends is as often the year's total, repeated every day.
            if (task.feed.name, column) == ("prices", "dividend") and "bank_id" not in headers:
                continue
            # Spelt exactly as ours, a name outranks even its total.
            place = -1 if rank and header == column else rank
            ranked.setdefault((place > 0, column not in task.feed.key, place, column), []).append(position)
    for (*_, column), rivals in sorted(ranked.items()):
        depth = min(depth_of(headers[at]) for at in rivals)
        positions = [at for at in rivals if depth_of(headers[at]) == depth]
        # A name that comes under several numbers is a part of each, such as securities at home and abroad.
        if depth and len(positions) > 1 and column not in task.feed.required:
            continue
        if column not in roles.positions and column not in task.source.columns and used.isdisjoint(positions):
            roles.positions[column] = positions
            used.update(positions)
    # A header that is also a name for one of our columns gives both, so that no declaration takes it away.
    for position, header in free:
        if (item := own_item(header, task)) and item not in task.source.columns:
            roles.positions.setdefault(item, []).append(position)
    return roles


def check_all_found(roles: Roles, headers: list[str], line: int) -> None:
    if roles.not_found:
        raise NotThisFeed(
            f"missing column: `columns` names {listed(list(map(quoted, roles.not_found)))}, and the file has "
            f"{listed([header for header in headers if header], 30)}",
            "Correct the file's entry in bankrisk.toml.",
            line=line,
        )


def only_positions(roles: Roles, headers: list[str], line: int) -> dict[str, int]:
    check_all_found(roles, headers, line)
    for column, positions in roles.positions.items():
        if len(positions) > 1:
            places = listed(
                [f"{headers[position]!r} at position {position + 1}" for position in positions], 4
            )
            raise Refusal(
                f"the column {column} appears twice: {places}",
                "Remove one, or name the one to read by its position.",
                line=line,
                setting=f"columns = {{ {column} = {positions[0] + 1} }}",
            )
    return {column: position for column, (position,) in roles.positions.items()}
