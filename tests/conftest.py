import os
import shutil
from pathlib import Path

import pytest
from filelock import FileLock
from hypothesis import settings

from flows.commands.demo import create_demo
from flows.sample import Scenario, simulate
from tests.workspaces import QUICK_SETTINGS, Folder

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

SHARED_DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
REAL_WORKSPACES = {"us", "pakistan", "fdic", "kenya"}
# Each takes about a minute to build, and the slow tests need them anyway.
LARGE_WORKSPACES = {"us", "pakistan"}
SIMULATED_WORKSPACES = {"demo", "unlisted", "accounts_only"}


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Tests that share a workspace go to one worker, so that no other waits for it or builds it again."""
    for item in items:
        # A parameter may name the fixture that the test will ask for.
        parameters = item.callspec.params.values() if hasattr(item, "callspec") else ()
        names = {*item.fixturenames, *(value for value in parameters if isinstance(value, str))}
        if names & LARGE_WORKSPACES:
            item.add_marker(pytest.mark.slow)
        if item.get_closest_marker("xdist_group"):
            continue
        if names & REAL_WORKSPACES:
            item.add_marker(pytest.mark.xdist_group("real"))
        elif names & SIMULATED_WORKSPACES:
            item.add_marker(pytest.mark.xdist_group("simulated"))
        elif "run_once" in names:
            item.add_marker(pytest.mark.xdist_group(item.path.parent.name))


@pytest.fixture(scope="session")
def shared_data():
    if not SHARED_DATA.is_dir():
        reason = "the real data is not in ../shared/data"
        if os.environ.get("BANKRISK_REQUIRE_DATA"):
            pytest.fail(reason)
        pytest.skip(reason)
    return SHARED_DATA


@pytest.fixture
def folder(tmp_path):
    """An empty workspace with the quick settings."""
    return Folder(tmp_path / "workspace").configure(QUICK_SETTINGS)


@pytest.fixture(scope="session")
def run_once(tmp_path_factory):
    """Make and run a workspace once for all tests and all xdist workers. Tests only read the result.

    `create` may return a `Folder`, which is then run as it was set up.
    """
    base = tmp_path_factory.getbasetemp()
    shared = base.parent if "PYTEST_XDIST_WORKER" in os.environ else base

    def published(name, create):
        root = shared / name
        with FileLock(shared / f"{name}.lock"):
            if not (root / "published").exists():
                shutil.rmtree(root, ignore_errors=True)
                created = create(root)
                (created if isinstance(created, Folder) else Folder(root)).run()
        return Folder(root)

    return published


def _real_workspace(name):
    @pytest.fixture(scope="session")
    def workspace(run_once, shared_data):
        return run_once(name, lambda root: Folder.copy_of(shared_data / name, root))

    return workspace


us = _real_workspace("us-2002-2019")
pakistan = _real_workspace("pakistan-2004-2023")
fdic = _real_workspace("fdic-2019-2026")
kenya = _real_workspace("kenya-2014-2020")


@pytest.fixture(scope="session")
def demo(run_once):
    return run_once("demo", create_demo)


@pytest.fixture(scope="session")
def unlisted(run_once):
    """Three simulated banks with statements for the years 2019 to 2024, a constant rate and no prices."""

    def create(root):
        feeds = simulate(Scenario(n_banks=3, years=7, eventful=False)).feeds
        yearly = feeds["statements"].query("period_end.dt.month == 12").sort_values(["bank_id", "period_end"])
        Folder(root).write_feeds({"banks": feeds["banks"], "rates": feeds["rates"], "statements": yearly})

    return run_once("unlisted", create)


@pytest.fixture(scope="session")
def accounts_only(run_once):
    """Seven simulated banks with quarterly statements from 2022 to September 2025, and no other feed."""

    def create(root):
        feeds = simulate(Scenario(n_banks=7, years=4, eventful=False)).feeds
        Folder(root).write_feeds({"statements": feeds["statements"]})

    return run_once("accounts-only", create)


@pytest.fixture(scope="session")
def missing_service():
    """Skips the test for want of something that `.ci/run` installs, and there fails it."""

    def missing(reason):
        (pytest.fail if os.environ.get("BANKRISK_REQUIRE_SERVICES") else pytest.skip)(reason)

    return missing
