"""What has changed since the last publication of everything: files, settings, the failure model or code."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date

from flows.common.feeds import FEEDS
from flows.common.sql import Parts, Query
from flows.publish.history import Publication
from flows.settings.root import OPERATING_SECTIONS
from flows.warehouse.database import Database


@contextmanager
def listed_causes(database: Database, old: Publication, old_as_of: date) -> Iterator[None]:
    """SQL reads them as `temp.causes`."""
    database.execute(Query.from_file("publish/revisions/empty_causes"))
    if "fact_failure_risk" in old.columns:
        database.execute(Query.from_file("publish/revisions/model_cause", {"old": old.catalog}))
    for baseline in database.rows(Query.from_file("publish/revisions/baseline")):
        for feed in (FEEDS[name] for name in baseline["changed_feeds"]):
            parts: Parts = {
                "feed": feed.name,
                "bank": "rows.bank_id" if "bank_id" in feed.key else "null::varchar",
                "date": feed.date_column or "null::date",
                "entity": [name for name in feed.key if name != feed.date_column],
                "known_on": feed.known_on or "null::date",
            }
            known = {"since": baseline["run_id"], "old_as_of": old_as_of}
            database.execute(Query.from_file("publish/revisions/file_causes", parts, **known))
        for cause in _other_causes(baseline):
            database.connection.execute("insert into temp.causes (topic, cause) values (?, ?)", cause)
    yield
    database.execute("drop table temp.causes")


def _other_causes(baseline: dict[str, str]) -> Iterator[tuple[str, str]]:
    if baseline["old_version"] != baseline["new_version"]:
        yield "code", f"bankrisk {baseline['old_version']} became {baseline['new_version']}"
    old, new = json.loads(baseline["old_settings"]), json.loads(baseline["new_settings"])
    for section in sorted((old.keys() & new.keys()) - set(OPERATING_SECTIONS)):
        if isinstance(new[section], dict):
            for key, value in new[section].items():
                if (before := old[section].get(key, value)) != value:
                    yield section, f"setting {section}.{key} {json.dumps(before)} became {json.dumps(value)}"
        elif old[section] != new[section]:
            yield section, f"setting {section} changed"
