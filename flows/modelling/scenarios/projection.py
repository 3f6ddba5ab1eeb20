"""Each bank's path under each scenario, and the multiple of the scenario that breaks it."""

import pyarrow as pa

from flows.common.graph import sql_graph
from flows.common.sql import Query
from flows.modelling.scenarios.links import npl_links
from flows.settings import Settings
from flows.warehouse.core import build_table
from flows.warehouse.database import Database

BANKS, LINKS, PATHS, RESULTS = (
    sql_graph().nodes[f"risk.{name}"]
    for name in ("projection_banks", "npl_links", "projection_paths", "projection")
)
# In hundredths. Each search looks within the step of the one before in which the bank first broke.
LARGEST_MULTIPLE, STEPS = 500, (50, 10, 1)


def build_projection(database: Database, settings: Settings) -> None:
    build_table(database, BANKS)
    build_table(database, LINKS, links=npl_links(database, settings.projection))
    pairs = database.table(
        f"select bank_id, scenario from {BANKS.name} inner join {LINKS.name} using (country)"
    )
    as_written = pairs.append_column("multiple", pa.repeat(1.0, pairs.num_rows))
    build_table(database, PATHS, trials=as_written)
    build_table(database, RESULTS, breaking=_breaking_multiples(database, pairs))


def _breaking_multiples(database: Database, pairs: pa.Table) -> pa.Table:
    """A bank that no multiple breaks has no row."""
    found = pairs.append_column("breaking_multiple", pa.repeat(LARGEST_MULTIPLE / 100, pairs.num_rows))
    for reach, step in zip((LARGEST_MULTIPLE + STEPS[0], *STEPS), STEPS, strict=False):
        if not found.num_rows:
            break
        trials = database.table(
            Query(
                """select bank_id, scenario, (round(100 * breaking_multiple) - back) / 100 as multiple
                from $found, range(0, $reach, $step) as steps(back) where multiple >= 0""",
                {"found": found, "reach": reach, "step": step},
            )
        )
        paths = PATHS.select(trials=trials)
        least = "select bank_id, scenario, min(multiple) as breaking_multiple"
        found = database.table(
            Query(f"{least} from (\n{paths.text}\n) where is_short group by all", paths.parameters)
        )
    return found
