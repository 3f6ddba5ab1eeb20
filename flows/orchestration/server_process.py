"""The Prefect server as a child process. It prints its address, and then `ready` once it answers.

It lives until its standard input closes. The system closes that when the parent dies, however it dies,
so no server is ever left behind.
"""

import asyncio
import os
import shutil
import socket
import sqlite3
import sys
import threading
from contextlib import closing, suppress
from importlib.metadata import version
from pathlib import Path


def _exit_with_parent() -> None:
    while os.read(sys.stdin.fileno(), 1024):
        pass
    # SQLite's journal makes an abrupt end safe, and Prefect's orderly one can hang.
    os._exit(0)


def _blank_database_cache() -> Path:
    cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111 (never raises)
    return Path(cache) / "bankrisk" / f"prefect-{version('prefect')}.db"


def _create_database(path: Path) -> None:
    """Prefect's migrations take seconds, so a blank, migrated database is kept for the next workspace."""
    cached = _blank_database_cache()
    with suppress(OSError):
        _copy_whole(cached, path)
        return

    from prefect.server.database import provide_database_interface

    asyncio.run(provide_database_interface().create_db())
    with suppress(OSError, sqlite3.Error):
        with closing(sqlite3.connect(path)) as database:
            database.execute("pragma wal_checkpoint(truncate)")
        cached.parent.mkdir(parents=True, exist_ok=True)
        _copy_whole(path, cached)


def _copy_whole(source: Path, target: Path) -> None:
    partial = target.with_suffix(f".{os.getpid()}.partial")
    shutil.copyfile(source, partial)
    partial.replace(target)


def main() -> None:
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    listener = socket.create_server(("127.0.0.1", 0))
    print(f"http://127.0.0.1:{listener.getsockname()[1]}/api", flush=True)

    database = Path(os.environ["PREFECT_HOME"]) / "prefect.db"
    os.environ.update(PREFECT_SERVER_UI_ENABLED="false", PREFECT_SERVER_REGISTER_BLOCKS_ON_START="false")
    for name in ("PREFECT_SERVER_DATABASE_CONNECTION_URL", "PREFECT_API_DATABASE_CONNECTION_URL"):
        os.environ.pop(name, None)  # The user's own Prefect database is not ours to migrate.
    if not database.exists():
        _create_database(database)

    import uvicorn
    from prefect.server.api.server import create_app

    class Server(uvicorn.Server):
        async def startup(self, sockets: list[socket.socket] | None = None) -> None:
            await super().startup(sockets)
            if not self.started:
                os._exit(1)
            print("ready", flush=True)
            os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # Nobody reads the pipe from here on.

    app = create_app(ephemeral=True, final=True)
    Server(uvicorn.Config(app, log_level="error", lifespan="on")).run([listener])


if __name__ == "__main__":
    main()
