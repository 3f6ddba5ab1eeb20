"""Waiting on a real Dask cluster within this process."""

import asyncio
import threading
import time

import pytest
from distributed import Client, LocalCluster
from distributed.core import Status

from flows.errors import TransientError
from flows.orchestration.cluster_watch import explaining_loss, watched_result
from flows.settings.operations import DaskSettings

SETTINGS = DaskSettings(address="${SCHEDULER}", timeout_seconds=1)
pytestmark = pytest.mark.slow


@pytest.fixture
def cluster():
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "memory_limit": None}
    with LocalCluster(n_workers=1, threads_per_worker=1, processes=False, protocol="tcp", **options) as local:
        yield local


@pytest.fixture
def client(cluster):
    with Client(cluster.scheduler_address, set_as_default=False, timeout=5) as connected:
        yield connected


def result(future):
    with explaining_loss(SETTINGS):
        return watched_result(future, SETTINGS.timeout_seconds)


def pause(dask_worker):
    dask_worker.status = Status.paused


def test_a_job_may_outlast_the_limit_and_a_paused_worker_counts_only_until_it_is_idle(client):
    long_job = client.submit(lambda: time.sleep(4) or "done")
    threading.Timer(1.5, client.run, [pause]).start()
    assert result(long_job) == "done"
    with pytest.raises(TransientError, match=r"\(\$\{SCHEDULER}\) has had no worker"):
        result(client.submit(abs, -1))


def test_a_scheduler_that_keeps_its_connections_and_says_nothing(cluster, client, monkeypatch):
    monkeypatch.setattr("flows.orchestration.cluster_watch.LEAST_SILENCE_SECONDS", 0)

    async def silence(n_workers):
        await asyncio.sleep(4)

    cluster.scheduler.handlers["identity"] = silence
    with pytest.raises(TransientError, match=r"does not answer.*TimeoutError"):
        result(client.submit(time.sleep, 3))


def test_a_fault_in_the_job_itself_is_not_transient(client):
    with pytest.raises(ValueError, match="invalid literal"):
        result(client.submit(int, "x"))
