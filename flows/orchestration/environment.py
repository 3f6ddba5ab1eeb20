"""Prefect's own settings. It reads them on import, so they must be in the environment before that."""

import os

NO_TELEMETRY = {
    "DO_NOT_TRACK": "1",
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
    "PREFECT_TELEMETRY_ENABLE_RESOURCE_METRICS": "false",
}
DEFAULTS = {
    # Prefect logs a traceback for any failure, a user's typo included. It still goes to the server.
    "PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL": "CRITICAL",
    # Prefect's own temporary server outlives a parent that is killed.
    "PREFECT_SERVER_EPHEMERAL_ENABLED": "false",
}


def configure_prefect() -> None:
    os.environ.update(NO_TELEMETRY)
    for name, value in DEFAULTS.items():
        os.environ.setdefault(name, value)


def bypass_proxy_for_loopback() -> None:
    """An office proxy would otherwise be asked for this machine's own server."""
    hosts = os.environ.get("no_proxy") or os.environ.get("NO_PROXY")
    for name in ("no_proxy", "NO_PROXY"):
        os.environ[name] = hosts if hosts == "*" else ",".join(filter(None, [hosts, "127.0.0.1"]))
