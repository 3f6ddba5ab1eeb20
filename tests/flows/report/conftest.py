"""The workspaces and the browser that the report's tests share."""

from unittest.mock import patch

import pandas as pd
import pytest

from flows.common.workspace import FICTIONAL_NOTICE, Workspace
from flows.report import contents, write_report
from flows.sample import Scenario, simulate
from flows.warehouse.reader import open_marts
from tests.flows.report.browser import Browser, find_chromium
from tests.flows.report.runs import for_the_report
from tests.workspaces import QUICK_SETTINGS, Folder, random_prices


@pytest.fixture(scope="session")
def small_system(run_once):
    """Ten banks from 2022 to 2025. B002 and the unlisted B010 fail, B004 closes, and two share a name."""

    def create(root):
        system = simulate(Scenario(n_banks=10, years=4))
        banks = system.feeds["banks"]
        banks.loc[banks.bank_id.isin(["B006", "B007"]), "name"] = "Crédit Mutuel"
        banks.loc[banks.bank_id == "B004", "closed_on"] = pd.Timestamp("2025-12-10")
        # So that the regressions have a variable to leave out.
        system.feeds["macro"] = system.feeds["macro"].query("series != 'exchange_rate'")
        system.write(root)
        Workspace(root).fictional_marker.write_text(FICTIONAL_NOTICE)
        Folder(root).configure(f'{QUICK_SETTINGS}periods.frequencies = ["month"]')

    return run_once("report-small-system", create)


@pytest.fixture(scope="session")
def abridged(small_system, tmp_path_factory):
    """Its report with room for four banks' histories, two whole months, and three banks of any other."""
    path = tmp_path_factory.mktemp("abridged") / "report.html"
    budget = {
        "most_detail_periods": 4 * 48,
        "first_of_each_kind": 1,
        "most_whole_period_rows": 20,
        "most_watchlist_rows": 3 * 48,
        "most_curves": 64,
        "most_plain_rows": 5,
    }
    with patch.dict(contents.LIMITS, budget), open_marts(Workspace(small_system.root)) as marts:
        write_report(marts, path)
    return path


@pytest.fixture(scope="session")
def few_prices(run_once):
    def create(root):
        folder = Folder(root).configure(QUICK_SETTINGS)
        folder.write("prices/a.csv", random_prices(n_days=5))
        return for_the_report(folder)

    return run_once("report-few-prices", create)


@pytest.fixture(scope="session")
def chromium(missing_service):
    paths = find_chromium() or missing_service("chromium and chromedriver are not both on PATH")
    browser = Browser(*paths)
    yield browser
    browser.close()


@pytest.fixture
def open_report(chromium):
    """Opens a file or a workspace's report, or stays on it, so a test makes every choice that it relies on.

    Whatever a test does on the page, it must log no error and ask for nothing.
    """

    def opened(source):
        path = Workspace(source.root).report if isinstance(source, Folder) else source
        if chromium.address != path.as_uri():
            chromium.open(path)
        opening = chromium.run("return JSON.parse(document.getElementById('facts').text).opening_period")
        chromium.choose("period", opening)
        return chromium

    yield opened
    assert chromium.complaints() == []
