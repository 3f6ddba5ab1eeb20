"""Running the audits on the marts, before anyone can see them."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress

import duckdb

from expectations.audit import Audit, content_audits, structural_audits
from flows.common.marts import marts
from flows.common.parsing import tables_read
from flows.common.progress import in_steps
from flows.errors import BankriskError
from flows.publish.plan import PublicationPlan
from flows.warehouse.database import Database


class AuditError(BankriskError):
    pass


def all_audits(database: Database) -> list[Audit]:
    audits: list[Audit] = []
    for mart in marts():
        columns = database.rows(f"describe {mart.table}")
        audits += structural_audits(
            mart.name, mart.key, {c["column_name"]: c["column_type"] for c in columns}
        )
    return [*audits, *content_audits()]


def audit_marts(database: Database, plan: PublicationPlan) -> list[str]:
    """Stop at the first audit that fails, or else return the names of all."""
    audits = all_audits(database)
    cost = database.cost_of_reading()

    def cost_of(audit: Audit) -> float:
        tables = [f"mart.{audit.mart}"] if audit.mart else tables_read(audit.offending_rows)
        return cost(table.replace("new_rows.", "mart.") for table in tables)

    with new_rows(database, plan):
        for audit in in_steps(audits, cost_of):
            for row in database.rows(f"select * from (\n{audit.offending_rows}\n) limit 1"):
                example = ", ".join(f"{name} {value}" for name, value in row.items())
                raise AuditError(
                    f"The audit {audit.name} failed, for example at {example}. Nothing was published. "
                    "This is a fault in bankrisk, not in your files: please report it."
                )
    return [audit.name for audit in audits]


@contextmanager
def new_rows(database: Database, plan: PublicationPlan) -> Iterator[None]:
    """The schema `new_rows`, with a view of each mart less the rows that an earlier run audited."""
    views = (
        f"create view new_rows.{mart.name} as from publication.{mart.table} where {plan.changed_rows(mart)}"
        for mart in marts()
    )
    database.execute("attach ':memory:' as new_rows")
    try:
        database.connection.execute(";".join(views))
        yield
    finally:
        with suppress(duckdb.Error):
            database.execute("detach new_rows")
