"""The optional copy of the marts in PostgreSQL, and what its failure means for the run."""

from importlib.util import find_spec

from flows.common.progress import report_warning
from flows.errors import BankriskError, InputError
from flows.settings.operations import PostgresSettings
from flows.warehouse.database import Database


def check_postgres_extra(settings: PostgresSettings) -> None:
    if settings.url and find_spec("psycopg") is None:
        raise InputError(
            "postgres.url is set, and psycopg is not installed. Install bankrisk with its postgres extra."
        )


def mirror_marts(database: Database, settings: PostgresSettings) -> None:
    """This comes before the switch, so that after a failed run the previous publication stands everywhere."""
    from flows.publish.postgres import publish_to_postgres

    try:
        publish_to_postgres(database, settings)
    except BankriskError as error:
        if settings.required:
            raise
        report_warning(str(error))
