"""Audits of the marts. Each is a query for offending rows, so a sound publication gives none.

Those that hold for every mart are made from its key and columns; the others are files in `audits/`.
An audit reads a whole mart in the schema `mart`, or in `new_rows` only what this run has built of it.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

AUDIT_FILES = Path(__file__).parent / "audits"


@dataclass(frozen=True)
class Audit:
    name: str
    offending_rows: str
    mart: str | None = None
    """The one that a structural audit is about."""


def structural_audits(table: str, key: Sequence[str], column_types: Mapping[str, str]) -> Iterator[Audit]:
    def audit(name: str, rest: str) -> Audit:
        return Audit(f"{table}_{name}", f"select {keys} from new_rows.{table} {rest}", table)

    keys = ", ".join(f'"{name}"' for name in key)
    # Hashes group in a fraction of the time and memory, and only those that repeat need a closer look.
    repeated = f"select hash({keys}) from new_rows.{table} group by all having count(*) > 1"
    yield audit("key_is_unique", f"where hash({keys}) in ({repeated}) group by all having count(*) > 1")

    required = [*key, *(["status"] if "status" in column_types else [])]
    faults = [f'"{name}" is null' for name in required]
    faults += [f'not isfinite("{name}")' for name, kind in column_types.items() if kind == "DOUBLE"]
    yield audit("has_no_blank_key_nan_or_infinity", f"where {' or '.join(faults)}")

    if "bank_id" in key and table != "dim_bank":
        yield audit("banks_are_known", "anti join mart.dim_bank using (bank_id)")
    if {"frequency", "period_end"} <= set(key) and table != "dim_period":
        yield audit("periods_are_known", "anti join mart.dim_period using (frequency, period_end)")


def content_audits() -> Iterator[Audit]:
    for path in sorted(AUDIT_FILES.glob("*.sql")):
        yield Audit(path.stem, path.read_text(encoding="utf-8"))
