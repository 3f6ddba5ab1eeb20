"""Ending a scheduled run when the `serve` that started it is killed."""

import os
import threading
import time

SCHEDULER_PID = "BANKRISK_SCHEDULER_PID"


def end_with_scheduler() -> None:
    """Such a run has nobody to report to, and would hold the lock. Every stage is safe to stop in."""
    # Windows does not give an orphan a new parent.
    if SCHEDULER_PID not in os.environ or os.name != "posix":
        return

    def watch() -> None:
        while str(os.getppid()) == os.environ[SCHEDULER_PID]:
            time.sleep(0.5)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
