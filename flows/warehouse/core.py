"""Building the core tables: accepted rows, joined point in time, as the models need them."""

from datetime import date

from flows.common.catalog import statement_items
from flows.common.feeds import declared_parts
from flows.common.progress import in_steps
from flows.common.sql import Parts, Query, tables_in_build_order
from flows.errors import InputError
from flows.warehouse.database import Database


def core_parts() -> Parts:
    """The names that the files in `sql/core/` take from the code."""
    return {
        **declared_parts(),
        "money_items": statement_items("balance", "income"),
        "balance_items": statement_items("balance", "count"),
    }


def build_core(database: Database, requested_as_of: date | None) -> date:
    """Build from what was public on the date, and return the last day on which any of it became so."""
    for name in in_steps(tables_in_build_order("core", "core")):
        select = Query.from_file(f"core/{name}", core_parts(), requested_as_of=requested_as_of)
        kind = "view" if select.text.startswith("-- view:") else "table"
        database.create(f"{kind} core.{name}", select)
    if not database.value("select count(*) from core.bank_periods"):
        if requested_as_of:
            raise InputError(
                f"No price or statement was public on {requested_as_of}. Give a later --as-of, or add files."
            )
        raise InputError("There is nothing to model. Put files in feeds/prices or feeds/statements.")
    as_of: date = database.value("select as_of from core.as_of_date")
    return as_of
