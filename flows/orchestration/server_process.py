"""The Prefect server as a child process. It prints its address, and then `ready` once it answers.

It lives until its standard input closes. The system closes that when the parent dies, however it dies,
so no server is ever left behind. Given a port, it is a full server with a lasting database. Given a
scratch folder, it serves one command, and its database goes with it.
"""

import argparse
import asyncio
import os
import shutil
import signal
import socket
import sqlite3
import sys
import threading
from contextlib import closing
from pathlib import Path
from typing import Any, Literal, TextIO

from flows.common.imports import importing

DATABASE = "prefect.db"
DAYS_OF_HISTORY = 90


def _take_pipes() -> tuple[int, TextIO]:
    """Move the pipes from and to the parent off the standard streams, which libraries touch.

    On Windows a native module inspects standard input as it loads, and would wait for ever behind a read
    of it. And whatever a library prints belongs in the log.
    """
    from_parent, to_parent = os.dup(0), os.dup(1)
    with Path(os.devnull).open("rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    os.dup2(2, 1)
    return from_parent, os.fdopen(to_parent, "w", encoding="utf-8", buffering=1)


def _exit_with_parent(from_parent: int, scratch: str | None) -> None:
    while os.read(from_parent, 1024):
        pass
    if scratch:
        shutil.rmtree(scratch, ignore_errors=True)  # A parent that was killed cannot.
    # SQLite's journal makes an abrupt end safe, and Prefect's orderly one can hang.
    os._exit(0)


def set_aside_if_damaged(database: Path) -> None:
    """It holds only Prefect's history, so the schedule is better served by a new one than by none."""
    try:
        with closing(sqlite3.connect(database)) as connection:
            if connection.execute("pragma quick_check(1)").fetchone() == ("ok",):
                return
    except sqlite3.DatabaseError as error:
        # A database that is only locked, or on a full disk, is not damaged.
        if error.sqlite_errorcode & 0xFF not in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB):
            raise
    damaged = database.replace(database.with_suffix(".damaged"))
    for journal in ("-wal", "-shm"):
        Path(f"{database}{journal}").unlink(missing_ok=True)
    print(f"{database.name} was damaged, and is kept as {damaged.name}.", file=sys.stderr)


def _lasting_app() -> Any:
    """Prefect migrates its database on starting, an empty one included."""
    set_aside_if_damaged(Path(DATABASE))
    from prefect.server.api.server import create_app

    return create_app(final=True)


def _command_app(database: str) -> Any:
    """Prefect's API with no UI. Its lifespan, which starts automations and housekeeping, is not run."""
    from prefect.server import api
    from prefect.server.api import server

    _create_tables(database)
    # FastAPI prepares each router that a request passes on its way, so those that a run calls go first.
    called = [module.router for module in (api.flows, api.flow_runs, api.events, api.artifacts)]
    server.API_ROUTERS = tuple(sorted(server.API_ROUTERS, key=lambda router: router not in called))  # type: ignore[assignment]
    return server.create_app(ephemeral=True)


def _create_tables(database: str) -> None:
    """Prefect's migrations take seconds, and a database that is never upgraded can do without them."""
    from prefect.server.database.orm_models import Base
    from sqlalchemy import create_engine
    from sqlalchemy.schema import CreateTable

    engine = create_engine(f"sqlite:///{database}")
    with engine.begin() as connection:
        connection.exec_driver_sql("pragma synchronous = off")
        for table in Base.metadata.tables.values():
            connection.execute(CreateTable(table))
            # The others only speed up a long history, and `create_all` fails on two that share a name.
            for index in table.indexes:
                if index.unique:
                    index.create(connection)
    engine.dispose()


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("--port", type=int, default=0)
    parser.add_argument("--scratch")
    arguments = parser.parse_args()
    # Ctrl-C reaches the whole group, and the parent needs the server until it has tidied up.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    from_parent, to_parent = _take_pipes()
    # Here Prefect finds none of the user's settings files, and the database has a name that is safe in a
    # URL. The workspace's path may hold `?`, `#` or `%`.
    os.chdir(os.environ["PREFECT_HOME"])
    database = f"{arguments.scratch}/{DATABASE}" if arguments.scratch else DATABASE
    try:
        listener = socket.create_server(("127.0.0.1", arguments.port))
    except OSError as error:
        # os.strerror does not know the codes of Windows' sockets.
        print(f"error: {str(error.strerror).partition(' (')[0].rstrip('.')}", file=to_parent)
        sys.exit(1)
    threading.Thread(target=_exit_with_parent, args=[from_parent, arguments.scratch], daemon=True).start()
    print(f"http://127.0.0.1:{listener.getsockname()[1]}/api", file=to_parent)

    os.environ.update(
        PREFECT_SERVER_DATABASE_CONNECTION_URL=f"sqlite+aiosqlite:///{database}",
        PREFECT_SERVER_REGISTER_BLOCKS_ON_START="false",
        PREFECT_SERVER_UI_ENABLED=str(not arguments.scratch),
        PREFECT_SERVER_UI_API_URL="/api",
        PREFECT_SERVER_UI_SHOW_PROMOTIONAL_CONTENT="false",
        # Prefect's default is inside its own package, and it lets any web page call the API.
        PREFECT_SERVER_UI_STATIC_DIRECTORY=str(Path("ui").resolve()),
        PREFECT_SERVER_API_CORS_ALLOWED_ORIGINS="",
        # By default Prefect prunes only its events, and keeps every run with its tasks and logs.
        PREFECT_SERVER_SERVICES_DB_VACUUM_ENABLED="events,flow_runs",
        PREFECT_SERVER_SERVICES_DB_VACUUM_RETENTION_PERIOD=f"P{DAYS_OF_HISTORY}D",
    )
    with importing():
        import uvicorn
        from prefect.server.services.task_run_recorder import TaskRunRecorder

        app = _command_app(database) if arguments.scratch else _lasting_app()

    class Server(uvicorn.Server):
        def handle_exit(self, sig: int, frame: object) -> None:
            pass

        async def startup(self, sockets: list[socket.socket] | None = None) -> None:
            await super().startup(sockets)
            if not self.started:
                os._exit(1)
            if arguments.scratch:
                self.recorder = asyncio.create_task(TaskRunRecorder().start())  # type: ignore[no-untyped-call]
            print("ready", file=to_parent)

    lifespan: Literal["on", "off"] = "off" if arguments.scratch else "on"
    Server(uvicorn.Config(app, log_level="error", lifespan=lifespan)).run([listener])


if __name__ == "__main__":
    main()
