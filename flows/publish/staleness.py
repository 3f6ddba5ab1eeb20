"""Finding the first month in which anything that the patched marts read has changed."""

import json
from datetime import date

from flows.common.graph import sql_graph
from flows.common.marts import marts
from flows.common.sql import Query, read_sql, union_all
from flows.publish.previous import Previous
from flows.settings import Settings
from flows.warehouse.database import Database

AFTER_ALL_DATA = date(9999, 12, 1)
# Past this share of changed rows, patching a copy is no quicker, and leaves a larger file.
MOST_CHANGED = 0.2


def find_patch(
    database: Database, settings: Settings, previous: Previous | None, study_tables: frozenset[str]
) -> date | None:
    """Record what this run's marts are built from, and return the day from which to patch, if that pays."""
    of_tables = (
        Query.from_file("publish/month_digests", {"table": table, "date": column or "null::date"}).text
        for table, column in watched_tables(study_tables).items()
    )
    digests = union_all([read_sql("publish/ledger_digests"), *of_tables])
    used = json.dumps(settings.of_figures(), sort_keys=True)
    hashes = database.table(
        Query.from_file(
            "publish/month_hashes", {"digests": digests}, settings=used, last_month=AFTER_ALL_DATA
        )
    )
    database.execute(Query.from_file("publish/record_month_hashes", month_hashes=hashes))
    if previous is None or not previous.is_intact:
        return None
    (change,) = database.rows(
        Query.from_file("publish/first_change", month_hashes=hashes, previous_run_id=previous.run_id)
    )
    return change["first_day"] if change["share"] <= MOST_CHANGED else None


def watched_tables(study_tables: frozenset[str]) -> dict[str, str | None]:
    """What the patched marts read, each with the column that its `-- dated:` line names.

    A row bears on no month before that date. A change in a table that names none rebuilds every month.
    """
    graph = sql_graph()
    read = {name for mart in marts() if mart.patched_by for name in graph.stored_inputs(mart.table)}
    return {
        name: graph.nodes[name].header.get("dated") if name in graph.nodes else None
        for name in sorted(read)
        # The ledger speaks for the other models.
        if not name.startswith("model.") or name in study_tables
    }
