"""The log of our Prefect server, which outlasts a restart and has a bounded size."""

import logging
import os
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager
from logging.handlers import RotatingFileHandler
from pathlib import Path

MOST_BYTES = 5_000_000
LAST_LINES_SECONDS = 5


@contextmanager
def rotating_log(path: Path) -> Iterator[int]:
    """A descriptor for a child's standard error. End the child within the block.

    It is a pipe, because a file cannot be rotated while another process writes to it.
    """
    handler = RotatingFileHandler(path, maxBytes=MOST_BYTES, backupCount=1, encoding="utf-8")
    # Prefect's own lines give the time without the day.
    handler.setFormatter(logging.Formatter("%(asctime)s %(message)s", "%Y-%m-%d"))
    reading, writing = os.pipe()

    def copy_lines() -> None:
        with closing(handler), os.fdopen(reading, encoding="utf-8", errors="replace") as lines:
            for line in lines:
                handler.handle(logging.makeLogRecord({"msg": line.rstrip("\n")}))

    copier = threading.Thread(target=copy_lines, daemon=True)
    copier.start()
    try:
        yield writing
    finally:
        os.close(writing)
        copier.join(LAST_LINES_SECONDS)
