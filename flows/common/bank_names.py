"""Which bank a row means by the text in its `bank_id` column."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple


class Meant(NamedTuple):
    bank_id: str
    is_name: bool
    """The text is the bank's name, and neither its id nor an alias."""


def aliases_of(bank: Mapping[str, Any]) -> list[str]:
    return [alias for alias in map(str.strip, re.split("[;|]", bank.get("aliases") or "")) if alias]


def banks_by_text(banks: Iterable[Mapping[str, Any]]) -> dict[str, Meant]:
    """Ids outrank aliases, and those names. What could mean two banks means neither."""
    ranked: dict[str, dict[int, set[str]]] = defaultdict(lambda: defaultdict(set))
    for bank in banks:
        for rank, texts in enumerate(([bank["bank_id"]], aliases_of(bank), [bank.get("name")])):
            for text in filter(None, texts):
                ranked[text][rank].add(bank["bank_id"])
    best = {text: min(ranks.items()) for text, ranks in ranked.items()}
    return {text: Meant(min(ids), rank == 2) for text, (rank, ids) in best.items() if len(ids) == 1}
