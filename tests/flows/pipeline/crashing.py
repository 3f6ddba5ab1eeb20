"""Runs that go wrong in a chosen stage. Each is meant for a process of its own."""

import multiprocessing
import os
import resource
import signal
import sys

import psycopg

from flows.errors import BankriskError
from flows.pipeline import run_pipeline
from flows.publish import switch
from flows.runner import Runner
from flows.warehouse.database import Database

# Each child is forked from a process that has done the slow imports.
PROCESSES = multiprocessing.get_context("forkserver")
PROCESSES.set_forkserver_preload(["tests.flows.pipeline.crashing", "expectations.runner"])


def exit_code(function, *arguments):
    process = PROCESSES.Process(target=function, args=arguments)
    process.start()
    process.join(240)
    return process.exitcode


class AtStage(Runner):
    def __init__(self, name, before, after=lambda: None):
        self.name, self.before, self.after = name, before, after

    def stage(self, name, work):
        if name != self.name:
            return work()
        self.before()
        result = work()
        self.after()
        return result


def die(*_):
    os.kill(os.getpid(), signal.SIGKILL)


def run_until_killed(root, stage, n_statements):
    """SIGKILL comes after so many of the stage's statements, or else as it ends."""
    execute, remaining = Database.execute, iter(range(n_statements))

    def counted(database, query):
        result = execute(database, query)
        if next(remaining, None) is None:
            die()
        return result

    def arm():
        Database.execute = counted
        if n_statements == 0:
            switch._exchange = die

    run_pipeline(root, runner=AtStage(stage, arm, die))


def run_on_full_disk(root, stage):
    """From the stage on, the system refuses to let any file grow, as it does when the disk is full."""
    try:
        run_pipeline(root, runner=AtStage(stage, lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1, 1))))
    except BankriskError as error:
        sys.exit(7 if "A write failed" in str(error) else 8)


def run_until_killed_at_commit(root, url):
    os.environ["DATABASE"] = url
    psycopg.Connection.commit = die
    run_pipeline(root)
