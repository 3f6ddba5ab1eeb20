"""Ending a scheduled run when the `serve` that started it is killed."""

import os
import threading
import time

SCHEDULER_PID = "BANKRISK_SCHEDULER_PID"


def end_with_scheduler() -> None:
    """Such a run has nobody to report to, and would hold the lock. Every stage is safe to stop in."""
    parent = os.getppid()
    if os.environ.get(SCHEDULER_PID) != str(parent):
        return

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
