"""Recording which published figures a run changed, and why."""

import json
from collections.abc import Collection, Iterator
from datetime import date

from flows.common.feeds import FEEDS
from flows.common.marts import Mart, marts
from flows.common.progress import in_steps
from flows.common.sql import Query, identifier
from flows.publish.plan import PublicationPlan
from flows.publish.previous import Previous
from flows.settings.root import OPERATING_SECTIONS
from flows.warehouse.database import Database

# These settings can change which rows there are, and so any figure.
ANY_FIGURE = ("banks", "feeds", "periods", "sources", "code")
NO_FIGURE = (*OPERATING_SECTIONS, "alerts")


def record_revisions(database: Database, plan: PublicationPlan, as_of: date) -> None:
    previous = plan.previous
    if previous is None:
        return
    _list_causes(database, previous)
    # The running period moves with every new day, and that is no revision.
    last_date = date.max if as_of == previous.as_of else min(as_of, previous.as_of)
    cost = database.cost_of_reading()
    for mart in in_steps([mart for mart in marts() if mart.revised_columns], lambda mart: cost([mart.table])):
        if mart.name in previous.columns and not plan.keeps(mart):
            changed = plan.changed_rows(mart)
            if parts := _comparison(mart, previous.columns[mart.name]):
                changes = Query.from_file(
                    "publish/revisions/changes", parts | {"changed": changed}, last_date=last_date
                )
                database.create("temp table changes", changes)
                topics = [*mart.inputs, *ANY_FIGURE] if mart.inputs else None
                database.execute(Query.from_file("publish/revisions/record", table=mart.name, topics=topics))
    database.execute("drop table temp.causes; drop table if exists temp.changes")


def _comparison(mart: Mart, old_columns: Collection[str]) -> dict[str, str | list[str]] | None:
    """The parts of `revisions/changes`. An earlier release may have published fewer columns."""
    names = [name for name in mart.revised_columns if name in old_columns]
    if not names or not set(old_columns).issuperset(mart.key):
        return None
    rest = [identifier(name) for name in mart.key if name not in ("bank_id", mart.date_column)]
    return {
        "table": mart.name,
        "key": ", ".join(map(identifier, mart.key)),
        "date": str(mart.date_column),
        "bank": "bank_id" if "bank_id" in mart.key else "null::varchar",
        "rest": ", ".join(rest) or "null",
        "any_differs": " or ".join(f"old.{name} is distinct from new.{name}" for name in names),
        "figures": names,
    }


def _list_causes(database: Database, previous: Previous) -> None:
    """Fill `temp.causes` with what has changed since the last publication of everything."""
    database.execute(Query.from_file("publish/revisions/empty_causes"))
    if "fact_failure_risk" in previous.columns:
        database.execute(Query.from_file("publish/revisions/model_cause"))
    for baseline in database.rows(Query.from_file("publish/revisions/baseline")):
        for feed in FEEDS.values():
            parts = {
                "feed": feed.name,
                "bank": "rows.bank_id" if "bank_id" in feed.key else "null::varchar",
                "date": feed.date_column or "null::date",
            }
            database.execute(
                Query.from_file("publish/revisions/file_causes", parts, since=baseline["run_id"])
            )
        for cause in _other_causes(baseline):
            database.connection.execute("insert into temp.causes (topic, cause) values (?, ?)", cause)


def _other_causes(baseline: dict[str, str]) -> Iterator[tuple[str, str]]:
    if baseline["old_version"] != baseline["new_version"]:
        yield "code", f"bankrisk {baseline['old_version']} became {baseline['new_version']}"
    old, new = json.loads(baseline["old_settings"]), json.loads(baseline["new_settings"])
    for section in sorted((old.keys() & new.keys()) - set(NO_FIGURE)):
        if isinstance(new[section], dict):
            for key, value in new[section].items():
                if (before := old[section].get(key, value)) != value:
                    yield section, f"setting {section}.{key} {json.dumps(before)} became {json.dumps(value)}"
        elif old[section] != new[section]:
            yield section, f"setting {section} changed"
