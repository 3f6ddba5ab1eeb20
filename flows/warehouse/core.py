"""Building the tables that each run makes anew: those of `sql/core` and `sql/risk`."""

from datetime import date

from flows.common.flags import declared_flags
from flows.common.graph import Node, sql_graph
from flows.common.progress import in_steps
from flows.common.sql import read_sql, sql_files
from flows.errors import InputError
from flows.warehouse.database import Database


def prepare_for_building(database: Database) -> None:
    """These tables follow from the raw rows, the settings and the date, so they are never stored."""
    database.execute("attach ':memory:' as core; attach ':memory:' as risk")
    define_macros(database)


def define_macros(database: Database) -> None:
    for file in sql_files("macros"):
        database.execute(read_sql(file))


def build_table(database: Database, node: Node, **parameters: object) -> None:
    flags = [vars(flag) for flag in declared_flags().values()]
    select = node.select(database.declarations, declared_flags=flags, **parameters)
    database.create(f"{'view' if node.is_view else 'table'} {node.name}", select)


def build_stage(database: Database, stage: str, **parameters: object) -> None:
    for node in in_steps(sql_graph().of_stage(stage)):
        build_table(database, node, **parameters)


def build_core(database: Database, requested_as_of: date | None) -> date:
    """Build from what was public on the date, and return the last day on which any of it became so."""
    build_stage(database, "core", requested_as_of=requested_as_of)
    if not database.value("select count(*) from core.bank_periods"):
        if requested_as_of:
            raise InputError(
                f"No price or statement was public on {requested_as_of}. Give a later --as-of, or add files."
            )
        raise InputError("There is nothing to model. Put files in feeds/prices or feeds/statements.")
    as_of: date = database.value("select as_of from core.as_of_date")
    return as_of
