"""Publishing to a real PostgreSQL server."""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
from contextlib import closing, suppress
from pathlib import Path

import psycopg
import pytest
import trustme
from psycopg.conninfo import conninfo_to_dict, make_conninfo

from flows.commands.summary import summary_markdown
from flows.common.marts import marts
from flows.common.workspace import Workspace
from flows.errors import BankriskError, InputError, TransientError
from flows.publish.mirror import Mirror
from flows.settings.operations import PostgresSettings
from flows.warehouse.database import Database, connect
from tests.processes import eventually, free_port
from tests.workspaces import QUICK_SETTINGS, random_prices

# psycopg would prepare a statement at its sixth use, and each table uses some once.
TABLES = [f"t{n}" for n in range(7)]
NAME = 'O\'Neil "Bank", \\. \u0628\u0646\u0643'


@pytest.fixture
def publish(server, tmp_path):
    """Publishes small marts with a row for each of so many days, and checks that the server has them."""

    workspace = Workspace(tmp_path)
    workspace.private.mkdir()

    def mirror(n_days, **settings):
        with closing(connect()) as connection:
            connection.execute("create schema mart")
            for name in TABLES:
                connection.execute(
                    f"""create table mart.{name} as
                    select date '2020-01-01' + n::integer as day, n / 7 as figure
                    from range({n_days}) as days(n);
                    comment on table mart.{name} is 'A day. Key: day.'"""
                )
            settings = PostgresSettings(url="${DATABASE}", schema_name=server.schema, **settings)
            with closing(Mirror(workspace, settings)) as copy:
                copy.prepare(Database(connection))
                copy.commit()
            if settings.required:
                for name in TABLES:
                    rows = connection.execute(f"from mart.{name}").fetchall()
                    assert server.execute(f"select * from {name} order by day").fetchall() == rows

    return mirror


def assert_same_rows(server, folder):
    for mart in marts():
        query = f"select * from {mart.name}"
        assert sorted(server.execute(query), key=repr) == sorted(folder.rows(query), key=repr), mart.name


@pytest.mark.slow
def test_runs_keep_the_server_equal_to_the_marts_and_a_failure_part_way_changes_nothing(server, folder):
    folder.configure(QUICK_SETTINGS + f'[postgres]\nurl = "${{DATABASE}}"\nschema_name = "{server.schema}"\n')
    folder.write("banks/banks.csv", 'bank_id,name\nA,"{}"\n'.format(NAME.replace('"', '""')))
    folder.write("prices/a.csv", random_prices(n_days=300)[:-30])
    published = folder.run().published_bytes()
    assert server.execute("select name from dim_bank").fetchall() == [(NAME,)]
    assert f"PostgreSQL: ${{DATABASE}}, schema {server.schema}" in summary_markdown(Workspace(folder.root))
    assert server.execute(
        """select count(*), bool_and(obj_description(conrelid) is not null and not exists (
            select from pg_attribute where attrelid = conrelid and attnum > 0
            and col_description(conrelid, attnum) is null
        )) from pg_constraint where contype = 'p' and connamespace = %s::regnamespace""",
        [server.schema],
    ).fetchone() == (len(marts()), True)

    server.execute("alter table runs add constraint refuses check (run_id < 2)")
    folder.write("prices/a.csv", random_prices(n_days=300))
    with pytest.raises(BankriskError, match=r"was not updated.*refuses"):
        folder.run()
    assert folder.published_bytes() == published
    assert_same_rows(server, folder)

    server.execute("alter table runs drop constraint refuses")
    written_in = "select distinct xmin::text from fact_var_daily where date < '2020-01-01'"
    (untouched,) = server.execute(written_in)
    assert_same_rows(server, folder.run())
    assert server.execute(written_in).fetchall() == [untouched]


def test_grants_and_views_stay_and_a_reader_keeps_its_snapshot(server, publish, url):
    publish(40)
    server.execute(f"create role {server.schema}; grant select on t0 to {server.schema}")
    server.execute("create view n_days as select count(*) from t0")
    with psycopg.connect(url, options=f"-c search_path={server.schema}") as reader:
        reader.isolation_level = psycopg.IsolationLevel.REPEATABLE_READ
        assert reader.execute("table n_days").fetchone() == (40,)
        publish(70)
        assert reader.execute("table n_days").fetchone() == (40,)
    assert server.execute("table n_days").fetchone() == (70,)
    assert server.execute(f"select has_table_privilege('{server.schema}', 't0', 'select')").fetchone()[0]


@pytest.mark.parametrize("on_delete", ["cascade", "no action", "set null"])
def test_rows_that_refer_to_the_marts_survive(server, publish, on_delete, caplog):
    publish(40)
    server.execute(f"create table notes (day date references t0 on delete {on_delete}, note text)")
    server.execute("insert into notes values ('2020-01-03', 'stays'), ('2020-02-05', 'outlasts its row')")
    notes = server.execute("table notes").fetchall()
    server.execute("update t0 set figure = -1 where day = '2020-02-05'")
    publish(45)
    assert caplog.text == ""

    publish(10, required=False)
    assert server.execute(
        "select day::text, figure from t0 where day > '2020-01-09' order by 1"
    ).fetchall() == [
        ("2020-01-10", 9 / 7),
        ("2020-02-05", None),
    ]
    assert "keeps 1 row(s) of t0" in caplog.text
    publish(40)
    assert server.execute("table notes").fetchall() == notes
    server.execute("delete from notes")
    publish(10)


def test_no_row_is_deleted_under_a_table_that_we_may_not_read(server, publish, url, monkeypatch):
    role = server.schema
    server.execute(f"create role {role}; create schema {role} authorization {role}")
    monkeypatch.setenv("DATABASE", make_conninfo(url, options=f"-c role={role}"))
    publish(40)
    server.execute("create table notes (day date references t0 on delete cascade)")
    server.execute("insert into notes values ('2020-02-05')")
    publish(10, required=False)
    assert server.execute("select count(*), count(figure) from t0").fetchone() == (40, 10)
    assert server.execute("select count(*) from notes").fetchone() == (1,)


def test_what_an_earlier_release_or_a_careless_user_left_is_made_whole(server, publish):
    publish(40)
    server.execute("alter table t0 drop column figure; truncate t1; drop table t2")
    publish(40)


def test_a_missing_extra_stops_the_run_before_it_begins(folder, monkeypatch):
    monkeypatch.setitem(sys.modules, "psycopg", None)
    with pytest.raises(InputError, match="Install bankrisk with its postgres extra"):
        folder.configure('postgres.url = "postgresql://127.0.0.1/marts"').run()
    assert not (folder.root / "warehouse.duckdb").exists()


def test_somebody_elses_table_is_left_alone(server, publish):
    server.execute(f"create schema {server.schema}; create table t3 as select 1 as mine")
    with pytest.raises(InputError, match="that bankrisk did not make"):
        publish(1)
    assert server.execute("select * from t3").fetchall() == [(1,)]


def test_an_unreachable_server_gives_a_clear_error_without_the_password(publish, monkeypatch, caplog):
    monkeypatch.setenv("DATABASE", f"postgresql://me:hunter2@127.0.0.1:{free_port()}/x")
    with pytest.raises(TransientError, match="cannot be reached: Connection refused") as failure:
        publish(1)
    publish(1, required=False)
    assert "cannot be reached" in caplog.text
    assert "hunter2" not in caplog.text + str(failure.value)


def test_a_name_that_does_not_resolve_is_no_such_server(publish, monkeypatch):
    def unknown(*_, **__):
        raise socket.gaierror(socket.EAI_NONAME, "Name or service not known")

    monkeypatch.setattr(socket, "getaddrinfo", unknown)
    monkeypatch.setenv("DATABASE", "postgresql://me@localhost:1/x")
    with pytest.raises(TransientError, match="no such server"):
        publish(1)


@pytest.fixture
def pooler(url, missing_service):
    """Starts PgBouncer with one server connection for all, and gives its URL and its folder."""
    program = shutil.which("pgbouncer", path=f"{os.environ['PATH']}:/usr/sbin")
    if not program:
        missing_service("PgBouncer is not installed")
    # It refuses to run as root, and another user cannot enter pytest's folders.
    folder = Path(tempfile.mkdtemp())
    as_user = {"user": "nobody"} if os.geteuid() == 0 else {}
    if as_user:
        shutil.chown(folder, **as_user)
    authority = trustme.CA()
    authority.cert_pem.write_to_path(folder / "authority.pem")
    trustme.CA().cert_pem.write_to_path(folder / "stranger.pem")
    authority.issue_cert("db.test").private_key_and_cert_chain_pem.write_to_path(folder / "own.pem")
    processes = []

    def start(tls):
        port = free_port()
        target = " ".join(f"{key}={value}" for key, value in conninfo_to_dict(url).items())
        (folder / "pgbouncer.ini").write_text(
            f"[databases]\npooled = {target}\n[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {port}\n"
            "unix_socket_dir =\nauth_type = any\npool_mode = transaction\ndefault_pool_size = 1\n"
            f"client_tls_sslmode = {tls}\nclient_tls_key_file = own.pem\nclient_tls_cert_file = own.pem\n"
        )
        processes.append(subprocess.Popen([program, "pgbouncer.ini"], cwd=folder, **as_user))

        def is_listening():
            assert processes[-1].poll() is None
            with suppress(ConnectionRefusedError), socket.create_connection(("127.0.0.1", port)):
                return True

        eventually(is_listening)
        return f"postgresql://me:hunter2@127.0.0.1:{port}/pooled", folder

    yield start
    for process in processes:
        process.kill()
        process.wait()
    shutil.rmtree(folder)


def test_publishing_again_and_again_through_a_transaction_pooler(publish, pooler, monkeypatch):
    monkeypatch.setenv("DATABASE", pooler("disable")[0])
    for n_days in (10, 40, 41, 42):
        publish(n_days)


@pytest.mark.parametrize(
    ("tls", "options", "words"),
    [
        ("disable", "sslmode=require", "offers no TLS"),
        ("require", "sslmode=disable", "SSL required"),
        ("require", "sslmode=verify-full&sslrootcert={}/authority.pem", "for another host name"),
        ("require", "sslmode=verify-ca&sslrootcert={}/stranger.pem", "not from the authority"),
        ("require", "sslmode=verify-ca&sslrootcert={}/missing.pem", "root certificate .* cannot be read"),
    ],
)
def test_a_tls_mismatch_is_named(publish, pooler, monkeypatch, tls, options, words):
    address, folder = pooler(tls)
    monkeypatch.setenv("DATABASE", f"{address}?{options.format(folder)}")
    with pytest.raises(TransientError, match=words) as failure:
        publish(1)
    assert "hunter2" not in str(failure.value)
