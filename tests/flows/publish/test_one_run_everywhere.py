"""However a publication fails, the folder and PostgreSQL show the same run."""

import errno
import os
import signal

import psycopg
import pytest

from flows.errors import BankriskError, InputError, TransientError
from flows.publish import switch
from tests.flows.pipeline.crashing import exit_code, run_until_killed_at_commit
from tests.workspaces import random_prices

pytestmark = pytest.mark.slow
REFUSING_COMMITS = """
create function refuse() returns trigger language plpgsql as $$ begin raise 'no more runs'; end $$;
create constraint trigger refuse after insert on runs initially deferred
for each row execute function refuse()"""


@pytest.fixture
def publish(server, folder):
    """Runs the workspace. Run 1 has been published."""
    folder.unchecked().only("dim_bank", models=[]).write("prices/a.csv", random_prices(n_days=5))

    def run(required="true"):
        settings = f'url = "${{DATABASE}}", schema_name = "{server.schema}", required = {required}'
        folder.configure(f"postgres = {{ {settings} }}").run()

    run()
    return run


@pytest.fixture
def shown(server, folder):
    """Gives the run in the folder and the run in PostgreSQL."""
    query = "select max(run_id) from runs"
    return lambda: (folder.value(query), *server.execute(query).fetchone())


def losing_the_connection(monkeypatch, *, has_committed, stays_away):
    commit = psycopg.Connection.commit

    def lose(connection):
        monkeypatch.setattr(psycopg.Connection, "commit", commit)
        if has_committed:
            commit(connection)
        if stays_away:
            monkeypatch.setenv("DATABASE", "postgresql://127.0.0.1:1/gone")
        connection.execute("select pg_terminate_backend(pg_backend_pid())")

    monkeypatch.setattr(psycopg.Connection, "commit", lose)


def fail_before_publishing(folder):
    folder.write("prices/empty.csv", b"")
    with pytest.raises(InputError, match=r"empty\.csv"):
        folder.run()


@pytest.mark.parametrize("required", ["true", "false"])
def test_a_folder_that_cannot_be_replaced_leaves_postgres_alone(publish, shown, monkeypatch, required):
    def in_use(staged, published):
        raise OSError(errno.EACCES, os.strerror(errno.EACCES), str(published))

    monkeypatch.setattr(switch, "_exchange", in_use)
    with pytest.raises(Exception, match="Permission denied") as failure:
        publish(required)
    assert shown() == (1, 1)
    assert failure.type is TransientError
    assert "Close any program" in str(failure.value)


def test_a_refused_commit_takes_the_folder_back_unless_postgres_is_optional(publish, shown, server, caplog):
    server.execute(REFUSING_COMMITS)
    with pytest.raises(BankriskError, match="was not updated: no more runs"):
        publish()
    assert shown() == (1, 1)
    publish(required="false")
    assert shown() == (3, 1)
    assert "was not updated: no more runs" in caplog.text


@pytest.mark.parametrize("has_committed", [True, False])
def test_a_commit_that_gets_no_answer_is_made_good(publish, shown, monkeypatch, has_committed):
    losing_the_connection(monkeypatch, has_committed=has_committed, stays_away=False)
    publish()
    assert shown() == (2, 2)


def test_a_server_that_commits_and_goes_away_is_put_back_as_the_next_run_starts(
    publish, shown, folder, url, monkeypatch
):
    losing_the_connection(monkeypatch, has_committed=True, stays_away=True)
    with pytest.raises(TransientError, match="may show this run"):
        publish()
    assert shown() == (1, 2)
    monkeypatch.setenv("DATABASE", url)
    fail_before_publishing(folder)
    assert shown() == (1, 1)


def test_a_kill_between_the_two_is_put_right_as_the_next_run_starts(publish, shown, folder, url):
    assert exit_code(run_until_killed_at_commit, folder.root, url) == -signal.SIGKILL
    assert shown() == (2, 1)
    fail_before_publishing(folder)
    assert shown() == (2, 2)
