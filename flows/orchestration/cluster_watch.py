"""Waiting for a Dask cluster only while it is alive. Dask itself would wait for a worker for ever."""

import asyncio
import time
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from typing import Any

from distributed import KilledWorker
from distributed.client import ClosedClientError

from flows.common.secrets import without_secrets
from flows.errors import TransientError
from flows.settings.operations import DaskSettings

SECONDS_BETWEEN_LOOKS = 0.5
# A scheduler is silent for a while after its first job, as it imports Prefect to read it.
LEAST_SILENCE_SECONDS = 60


class _NoWorker(Exception):
    pass


@contextmanager
def explaining_loss(settings: DaskSettings) -> Iterator[None]:
    """Dask's own messages are left out, because they quote the address, which may be a secret."""
    scheduler = f"The Dask scheduler ({without_secrets(settings.address or '')})"
    try:
        yield
    except _NoWorker:
        raise TransientError(
            f"{scheduler} has had no worker that can take a job for {settings.timeout_seconds:g} seconds. "
            "Start one, or remove dask.address. The next run resumes from here."
        ) from None
    except KilledWorker:
        raise TransientError(
            f"{scheduler} gave up a job, because each worker that took it died. Their logs say why, and "
            "they may need more memory. The next run resumes from here."
        ) from None
    except (OSError, CancelledError, ClosedClientError) as error:
        raise TransientError(
            f"{scheduler} does not answer, or has dropped this run's jobs ({type(error).__name__}). "
            "Start it, or remove dask.address. The next run resumes from here."
        ) from None


def watched_result(future: Any, timeout_seconds: float) -> Any:
    """A Dask future's result. The limit is on the time without a scheduler or a worker, not on the job."""
    silence_seconds = max(timeout_seconds, LEAST_SILENCE_SECONDS)

    async def watch() -> Any:
        # Fetching the result is watched too, since the worker that holds it may die.
        result = asyncio.ensure_future(future)
        try:
            worker_seen = time.monotonic()
            while True:
                await asyncio.wait([result], timeout=SECONDS_BETWEEN_LOOKS)
                if result.done():
                    return result.result()
                if await asyncio.wait_for(_has_worker(future.client), silence_seconds):
                    worker_seen = time.monotonic()
                elif time.monotonic() - worker_seen > timeout_seconds:
                    raise _NoWorker
        finally:
            result.cancel()

    return future.client.sync(watch)


async def _has_worker(client: Any) -> bool:
    if client.scheduler is None:
        raise ClosedClientError
    workers = (await client.scheduler.identity(n_workers=-1))["workers"].values()
    # A worker that is short of memory pauses. It finishes the job that it has, and takes no other.
    return any(
        worker["status"] == "running" or worker["metrics"].get("task_counts", {}).get("executing")
        for worker in workers
    )
