"""A throwaway Superset on loopback, set up as docs/bi.md says."""

import re
import secrets
import subprocess
from contextlib import contextmanager, suppress
from pathlib import Path

import httpx

from tests.processes import environment, eventually, free_port, started

MANUAL = Path(__file__).parents[2] / "docs" / "bi.md"
USER = "admin"
MORE_SETTINGS = """
import sys

# An office's Superset has a cache, which the dashboard must pass by.
DATA_CACHE_CONFIG = {"CACHE_TYPE": "SimpleCache"}


def _refuse_outside_hosts(event, arguments):
    if event in ("socket.getaddrinfo", "socket.gethostbyname"):
        host = arguments[0]
    elif event in ("socket.connect", "socket.sendto") and isinstance(arguments[1], tuple):
        host = arguments[1][0]
    else:
        return
    if host not in ("127.0.0.1", "::1", "localhost"):
        with open(OUTSIDE_HOSTS, "a") as record:
            print(host, file=record)
        raise OSError(f"{host} is not this machine")


sys.addaudithook(_refuse_outside_hosts)
"""


class Superset:
    def __init__(self, program, home):
        self.program, self.home = program, home
        self.password, self.port = secrets.token_hex(), free_port()
        self.address = f"http://127.0.0.1:{self.port}"
        self.outside_hosts = home / "outside_hosts"
        self.outside_hosts.touch()
        (documented,) = re.findall(r"(?s)```python\n(.*?)```", MANUAL.read_text(encoding="utf-8"))
        settings = home / "superset_config.py"
        settings.write_text(f"{documented}OUTSIDE_HOSTS = {str(self.outside_hosts)!r}\n{MORE_SETTINGS}")
        self.variables = {
            "SUPERSET_HOME": str(home),
            "SUPERSET_CONFIG_PATH": str(settings),
            "SUPERSET_SECRET_KEY": secrets.token_hex(),
            "PYTHONPATH": "",
            # Compiling what Superset imports, once, is far quicker than compiling all that it installs.
            "PYTHONDONTWRITEBYTECODE": "",
        }

    def command(self, *arguments):
        command, variables = [self.program, *map(str, arguments)], environment(**self.variables)
        done = subprocess.run(
            command, capture_output=True, text=True, timeout=1200, cwd=self.home, env=variables
        )
        assert done.returncode == 0, done.stdout + done.stderr

    def set_up(self):
        self.command("db", "upgrade")
        person = ("--firstname", "A", "--lastname", "Supervisor", "--email", "supervisor@example.org")
        self.command("fab", "create-admin", "--username", USER, "--password", self.password, *person)
        self.command("init")

    @contextmanager
    def serving(self):
        log = self.home / "server.log"
        command = [self.program, "run", "--host", "127.0.0.1", "--port", self.port, "--with-threads"]
        with started(command, log, cwd=self.home, **self.variables) as server:

            def answers():
                assert server.poll() is None, log.read_text()
                with suppress(httpx.TransportError):
                    return httpx.get(f"{self.address}/health", trust_env=False).is_success

            eventually(answers)
            yield self
