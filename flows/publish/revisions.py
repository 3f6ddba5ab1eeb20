"""Recording which published figures a run changed, and why."""

from collections.abc import Mapping
from datetime import date

from flows.common.marts import Mart, marts
from flows.common.progress import in_steps
from flows.common.sql import Parts, Query, identifier
from flows.publish.causes import listed_causes
from flows.publish.history import Publication
from flows.publish.plan import DIMENSIONS, PublicationPlan
from flows.warehouse.database import Database

# These settings can change which rows there are, and so any figure.
ANY_FIGURE = ("banks", "feeds", "periods", "sources", "code")
NUMBERS = ("DOUBLE", "INTEGER", "BIGINT")


def record_revisions(
    database: Database, plan: PublicationPlan, last: Publication | None, as_of: date
) -> None:
    """A headline mart is compared with the history, and a mart of one model with the standing publication."""
    standing = plan.previous and Publication.attached_as(database, "previous", plan.previous.run_id)
    old_marts = {
        mart: old
        for mart in marts()
        if (old := (last or standing) if mart.history == "headline" else mart.revised_columns and standing)
        and set(old.columns.get(mart.name, ())).issuperset(mart.key)
        and not plan.keeps(mart)
    }
    if not old_marts or not (before := last or standing):
        return
    new = Publication.attached_as(database, "publication", 0)
    old_as_of = database.value(f"select arg_max(as_of, run_id) from {before.table('runs')}")
    cost = database.cost_of_reading()
    # Later periods move with every new day, and that is no revision.
    settled_until = date.max if as_of == old_as_of else min(as_of, old_as_of)
    with listed_causes(database, before, old_as_of):
        for mart in in_steps(old_marts, lambda mart: cost([mart.table])):
            if figures := _figures(mart, old_marts[mart], new):
                parts = _comparison(mart, figures, old_marts[mart].table(mart.name), plan.changed_rows(mart))
                scoped = database.with_parameters(
                    topics=[*mart.inputs, *ANY_FIGURE] if mart.inputs else None,
                    settled_until=settled_until,
                    has_new_days=as_of > old_as_of,
                )
                scoped.create("temp table changes", Query.from_file("publish/revisions/changes", parts))
                if database.value("select count(*) from temp.changes"):
                    scoped.execute(Query.from_file("publish/revisions/record", table=mart.name))
        database.execute("drop table if exists temp.changes")


def _figures(mart: Mart, old: Publication, new: Publication) -> dict[str, str]:
    """With their types. What only describes the bank or the period is no figure."""
    describing = {*mart.key, *(name for table in DIMENSIONS for name in new.columns.get(table, ()))}
    # An earlier release may have published fewer columns.
    return {
        name: kind
        for name, kind in new.columns[mart.name].items()
        if name in old.columns[mart.name] and name in (mart.revised_columns or {name} - describing)
    }


def _comparison(mart: Mart, figures: Mapping[str, str], old_table: str, changed: str) -> Parts:
    rest = [identifier(name) for name in mart.key if name not in ("bank_id", mart.date_column)]

    def pair(name: str) -> str:
        values, none = f"old.{name}, new.{name}", "null, null"
        return (
            f"('{name}', {values}, {none})"
            if figures[name] in NUMBERS
            else (f"('{name}', {none}, old.{name}::varchar, new.{name}::varchar)")
        )

    return {
        "table": mart.name,
        "old": old_table,
        "changed": changed,
        "key": ", ".join(map(identifier, mart.key)),
        "date": str(mart.date_column),
        "bank": "bank_id" if "bank_id" in mart.key else "null::varchar",
        "is_of_sector": str("bank_id" not in mart.key),
        "rest": ", ".join(rest) or "null",
        "any_differs": " or ".join(f"old.{name} is distinct from new.{name}" for name in figures),
        "pairs": [pair(name) for name in figures],
    }
