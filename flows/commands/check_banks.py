"""The table that ends `bankrisk check`: what each bank can get, and which input would give it most."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from rich.console import RenderableType

from flows.common.sql import Query
from flows.common.terminal import table
from flows.ingest.reading.refusal import listed
from flows.warehouse.database import Database

# The names in the sets are columns of `sql/commands/check/bank_inputs.sql`.
_MARKET = {"returns", "share_count", "liabilities", "one_currency"}
# Each result, and the sets of inputs of which any one gives it.
RESULTS = {
    "failure probability": [{"totals"}, {"returns"}],
    "distance to default": [_MARKET],
    "book distance to default": [{"totals", "years_of_assets", "rate"}],
    "structural spreads": [_MARKET | {"rate"}],
    "VaR": [{"var_window"}],
    "SRISK": [_MARKET | {"benchmark"}],
    "capital ratio": [{"totals"}],
    "capital stress": [{"totals", "exposures"}],
    "return on assets": [{"totals", "income"}],
    "NPL ratio": [{"totals", "bad_loans"}],
}
_HEADLINES = ("failure probability", "distance to default")
# What a user can add, and what it supplies. Of two that give as much, the first is easier to come by.
ADDITIONS = {
    "a share count or market value": {"share_count"},
    "a recent statement with total assets and equity": {"totals", "liabilities"},
    "a recent statement with total assets, equity and shares": {"totals", "liabilities", "share_count"},
    "an exchange rate": {"one_currency"},
    "a risk-free rate": {"rate"},
    "gross and non-performing loans": {"exposures", "bad_loans"},
    "net income": {"income"},
    "more years of statements": {"years_of_assets"},
    "a market index for its country": {"benchmark"},
    "over a year of daily prices": {"returns", "var_window"},
}
# With more banks than this, those that fare alike share a line.
MOST_LINES = 60


def results_of(inputs: set[str]) -> list[str]:
    return [name for name, ways in RESULTS.items() if any(way <= inputs for way in ways)]


def best_addition(inputs: set[str], among: Iterable[str] = ADDITIONS) -> tuple[str | None, list[str]]:
    """The addition that gives most, and what it gives. The two headline figures outweigh the rest."""
    had = results_of(inputs)
    gains = {
        name: [result for result in results_of(inputs | ADDITIONS[name]) if result not in had]
        for name in among
    }
    best = max(gains, key=lambda name: (*(each in gains[name] for each in _HEADLINES), len(gains[name])))
    return (best, gains[best]) if gains[best] else (None, [])


def table_of_banks(database: Database) -> Iterator[RenderableType]:
    banks = database.rows(Query.from_file("commands/check/bank_inputs"))
    alike: dict[tuple[str | None, ...], list[str]] = defaultdict(list)
    for bank in banks:
        inputs = {name for name, value in bank.items() if value is True}
        addition, gain = best_addition(inputs)
        apart = bank["bank_id"] if len(banks) <= MOST_LINES else None
        alike[apart, ", ".join(results_of(inputs)) or "nothing", addition, ", ".join(gain)].append(
            bank["bank_id"]
        )
    if banks:
        yield "\nWhat each bank can get from its latest data:"
        yield table(
            ["bank", "can get", "add", "to get"],
            [(listed(ids, 3), *cells[1:]) for cells, ids in alike.items()],
        )
