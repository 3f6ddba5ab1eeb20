"""The optional copy of the marts in PostgreSQL, kept at the same run as `published/`.

The new rows wait in an open transaction while the folder is switched, and are committed last, because a
switch can be undone and a commit cannot. Where the two may still have parted, as after a kill, the folder
is right, and its marts are copied again.
"""

from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from importlib.util import find_spec
from typing import TYPE_CHECKING

from flows.common.progress import report_warning
from flows.common.secrets import with_secrets
from flows.common.workspace import Workspace
from flows.errors import BankriskError, InputError, TransientError
from flows.settings.operations import PostgresSettings
from flows.warehouse.database import Database
from flows.warehouse.reader import open_marts

if TYPE_CHECKING:
    from flows.publish.postgres import Transaction


def check_postgres(settings: PostgresSettings) -> None:
    if settings.url and find_spec("psycopg") is None:
        raise InputError(
            "postgres.url is set, and psycopg is not installed. Install bankrisk with its postgres extra."
        )
    if settings.url and settings.required:
        with_secrets(settings.url)


def recover_mirror(workspace: Workspace, settings: PostgresSettings) -> None:
    """This comes first in a run, so that it is done even if the run then fails."""
    if settings.url and workspace.postgres_in_doubt.exists() and workspace.marts.is_file():
        try:
            _copy_published(workspace, settings)
        except BankriskError as error:
            report_warning(f"PostgreSQL may show another run than published/ does. {error}")


class Mirror:
    """Closing it discards whatever was prepared and not committed."""

    def __init__(self, workspace: Workspace, settings: PostgresSettings) -> None:
        self.workspace, self.settings = workspace, settings
        self.transaction: Transaction | None = None

    def prepare(self, database: Database) -> None:
        from flows.publish.postgres import Transaction

        with self._warning_if_optional():
            self.transaction = Transaction(self.settings)
            try:
                self.transaction.write(database)
            except BankriskError:
                self.close()
                raise
            self.workspace.postgres_in_doubt.touch()

    def commit(self) -> None:
        """Call it once `published/` holds the marts that were prepared."""
        if self.transaction is None:
            return
        with self._warning_if_optional():
            try:
                self.transaction.commit()
            except BankriskError:
                if not self.transaction.is_lost:
                    raise
                self._commit_afresh()
            else:
                _clear_doubt(self.workspace)

    def close(self) -> None:
        if self.transaction:
            self.transaction.close()
            self.transaction = None

    def _commit_afresh(self) -> None:
        """A commit that got no answer may have been made or not. Copying again is right in either case."""
        try:
            _copy_published(self.workspace, self.settings)
        except BankriskError as error:
            raise TransientError(
                "The connection to PostgreSQL was lost during the commit, so it may show this run or the "
                f"last one. {error}"
            ) from None

    @contextmanager
    def _warning_if_optional(self) -> Iterator[None]:
        try:
            yield
        except BankriskError as error:
            if self.settings.required:
                raise
            report_warning(str(error))


def _copy_published(workspace: Workspace, settings: PostgresSettings) -> None:
    from flows.publish.postgres import Transaction

    with open_marts(workspace) as published, closing(Transaction(settings)) as transaction:
        transaction.write(published)
        transaction.commit()
    _clear_doubt(workspace)


def _clear_doubt(workspace: Workspace) -> None:
    # The commit is made, so nothing may fail the run now. A mark that stays costs only a needless copy.
    with suppress(OSError):
        workspace.postgres_in_doubt.unlink()
