"""The Prefect server as a child process. It prints its address, and then `ready` once it answers.

It lives until its standard input closes. The system closes that when the parent dies, however it dies,
so no server is ever left behind. Given a port, it is a full server with a lasting database; otherwise
it serves one command, and its database goes with it.
"""

import asyncio
import os
import shutil
import signal
import socket
import sqlite3
import sys
import tempfile
import threading
import time
from contextlib import closing, suppress
from importlib.metadata import version
from pathlib import Path

from flows.orchestration.imports import importing

# A folder outlives its server only when both it and its parent are killed.
LEFTOVER_SECONDS = 7 * 24 * 3600


def _exit_with_parent(scratch: Path | None) -> None:
    while os.read(sys.stdin.fileno(), 1024):
        pass
    if scratch:
        shutil.rmtree(scratch, ignore_errors=True)
    # SQLite's journal makes an abrupt end safe, and Prefect's orderly one can hang.
    os._exit(0)


def _scratch_folder(home: Path) -> Path:
    for leftover in home.glob("command-*"):
        with suppress(OSError):
            if time.time() - leftover.stat().st_mtime > LEFTOVER_SECONDS:
                shutil.rmtree(leftover)
    return Path(tempfile.mkdtemp(prefix="command-", dir=home))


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
    # Ctrl-C reaches the whole group, and the parent needs the server until it has tidied up.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    is_lasting = len(sys.argv) > 1
    try:
        listener = socket.create_server(("127.0.0.1", int(sys.argv[1]) if is_lasting else 0))
    except OSError as error:
        print(f"error: {os.strerror(error.errno or 0)}", flush=True)
        sys.exit(1)
    home = Path(os.environ["PREFECT_HOME"])
    scratch = None if is_lasting else _scratch_folder(home)
    threading.Thread(target=_exit_with_parent, args=[scratch], daemon=True).start()
    print(f"http://127.0.0.1:{listener.getsockname()[1]}/api", flush=True)

    database = (scratch or home) / "prefect.db"
    os.environ.update(
        PREFECT_HOME=str(database.parent),
        PREFECT_SERVER_REGISTER_BLOCKS_ON_START="false",
        PREFECT_SERVER_DATABASE_MIGRATE_ON_START=str(is_lasting),
        PREFECT_SERVER_UI_ENABLED=str(is_lasting),
        PREFECT_SERVER_UI_API_URL="/api",
        PREFECT_SERVER_UI_SHOW_PROMOTIONAL_CONTENT="false",
        # Prefect's default is inside its own package, and it lets any web page call the API.
        PREFECT_SERVER_UI_STATIC_DIRECTORY=str(home / "ui"),
        PREFECT_SERVER_API_CORS_ALLOWED_ORIGINS="",
    )
    for name in ("PREFECT_SERVER_DATABASE_CONNECTION_URL", "PREFECT_API_DATABASE_CONNECTION_URL"):
        os.environ.pop(name, None)  # The user's own Prefect database is not ours to migrate.
    if not database.exists():
        _create_database(database)

    with importing():
        import uvicorn
        from prefect.server.api.server import create_app

        app = create_app(ephemeral=not is_lasting, final=True)

    class Server(uvicorn.Server):
        def handle_exit(self, sig: int, frame: object) -> None:
            pass

        async def startup(self, sockets: list[socket.socket] | None = None) -> None:
            await super().startup(sockets)
            if not self.started:
                os._exit(1)
            print("ready", flush=True)
            os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # Nobody reads the pipe from here on.

    Server(uvicorn.Config(app, log_level="error", lifespan="on")).run([listener])


if __name__ == "__main__":
    main()
