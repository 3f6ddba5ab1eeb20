"""The dashboard in a real Superset and Chromium, on the file and on PostgreSQL: `make test-dashboard`."""

import os
import uuid
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import date
from urllib.parse import urlsplit

import pandas as pd
import psycopg
import pytest
import yaml

from flows.commands.dashboard import SOURCE
from flows.sample import Scenario, simulate
from flows.sample.events import with_scenario_and_exposures
from tests.dashboards.page import SupersetPage
from tests.dashboards.server import USER, Superset
from tests.flows.report.browser import find_chromium
from tests.processes import bankrisk
from tests.workspaces import QUICK_SETTINGS, Folder

TABS = ("Watchlist", "Sector", "Scenarios", "Heat map", "Bank", "Data quality")
WATCHLIST = (
    "Banks by alert level, then by probability of failure. "
    "Those that have failed or closed follow the open ones"
)
HEAT_MAP = "Probability of failure of the period's 25 riskiest open banks, over twelve periods"
NAME = "O'Neil <b>Bank</b> 100%"
IS_OPEN = "coalesce(left_on > period_end, true)"
POSTGRES_URL = os.environ.get("BANKRISK_TEST_POSTGRES_URL")


@pytest.fixture(scope="module")
def schema():
    """Where the workspace publishes in PostgreSQL, if there is a server."""
    name = f"Test {uuid.uuid4().hex}"
    yield name
    if POSTGRES_URL:
        with psycopg.connect(POSTGRES_URL) as server:
            server.execute(f'drop schema if exists "{name}" cascade')


@pytest.fixture(scope="module")
def workspace(tmp_path_factory, schema):
    """More banks than the heat map holds, in a folder whose name needs quoting."""
    feeds = with_scenario_and_exposures(simulate(Scenario(n_banks=30, years=3)).feeds)
    # The exposures must be known on the first day that is run.
    feeds["exposures"]["date"] = "2025-06-30"
    feeds["banks"].loc[0, "name"] = NAME
    feeds["reviews"] = pd.DataFrame(
        [{"bank_id": "B001", "date": "2025-01-15", "author": "Unit", "note": NAME}]
    )
    settings = QUICK_SETTINGS + 'periods.frequencies = ["quarter", "year"]\n'
    if POSTGRES_URL:
        settings += f'postgres = {{url = "${{BANKRISK_TEST_POSTGRES_URL}}", schema_name = "{schema}"}}\n'
    folder = Folder(tmp_path_factory.mktemp("workspace") / "the banks' :risk, 100%")
    marts = (
        "latest_period",
        "dim_bank",
        "fact_reviews",
        *("fact_projection", "fact_sector_projection", "fact_contagion", "fact_liquidity_stress"),
        "dim_period",
        "fact_alerts",
        "fact_failure_drivers",
        "data_quality",
        "quarantine",
    )
    return folder.configure(settings).write_feeds(feeds).only(*marts)


@pytest.fixture(scope="module")
def superset(tmp_path_factory, workspace, missing_service):
    program = os.environ.get("BANKRISK_TEST_SUPERSET") or missing_service("BANKRISK_TEST_SUPERSET is not set")
    superset = Superset(program, tmp_path_factory.mktemp("superset"))
    with ThreadPoolExecutor() as pool:
        setting_up = pool.submit(superset.set_up)
        workspace.run(date(2025, 9, 30))
        setting_up.result()
    with superset.serving():
        yield superset


@pytest.fixture(scope="module")
def page(superset, missing_service):
    paths = find_chromium() or missing_service("chromium and chromedriver are not both on PATH")
    with closing(SupersetPage(*paths, superset.address)) as page:
        page.log_in(USER, superset.password)
        yield page


def fitted(workspace, *options):
    done = bankrisk("dashboard", workspace.root, *options)
    assert done.returncode == 0, done.stderr
    return workspace.root / "export" / "dashboard.zip"


@pytest.fixture(scope="module")
def on_file(superset, workspace):
    superset.command("import-dashboards", "--path", fitted(workspace), "--username", USER)
    return "bank-risk-the-banks-risk-100"


@pytest.fixture(scope="module")
def on_postgres(page, workspace, missing_service):
    url = POSTGRES_URL or missing_service("BANKRISK_TEST_POSTGRES_URL is not set")
    archive = fitted(workspace, "--postgres", url, "--title", "On PostgreSQL")
    page.import_dashboard(archive, "On PostgreSQL", urlsplit(url).password)
    return "on-postgresql"


def ranking(workspace, period, order, condition="true"):
    """Each bank and its probability as the marts have them, to the two digits that are shown."""
    return workspace.rows(
        f"""select name || ' (' || bank_id || ')', printf('%.2g', 100 * failure_probability)::double
        from bank_period inner join dim_period using (period_key, period_end)
        inner join (select bank_id, least(failed_on, closed_on) as left_on from dim_bank) using (bank_id)
        where label = '{period}' and {condition}
        order by {order}"""
    )


def percent(cell):
    return None if cell == "N/A" else float(cell.removesuffix("%"))


def assert_watchlist(page, workspace, period, condition="true"):
    level = "list_position(['critical', 'warning', 'watch'], alert_level)"
    order = f"{level} is null, not {IS_OPEN}, {level}, failure_rank"
    expected = ranking(workspace, period, order, condition)
    assert expected

    def is_expected(charts):
        listed = [(bank, percent(figure)) for bank, _, figure, *_ in charts[WATCHLIST]["rows"]]
        counted = [(label, int(n_banks)) for label, _, n_banks in charts["Period shown"]["rows"]]
        return listed == expected[:20] and counted == [(period, len(expected))]

    page.shown(is_expected)


def latest_quarter(workspace):
    return workspace.value("select max(label) from dim_period where frequency = 'quarter' and is_complete")


def assert_every_chart_draws(page, workspace):
    assert_watchlist(page, workspace, latest_quarter(workspace))
    assert [button.is_displayed() for button in page.find("[data-test=filter-bar__clear-button]")] == [False]
    charts = {}
    for tab in TABS:
        page.open_tab(tab)
        charts |= page.shown(charts.keys().isdisjoint)
    assert charts.keys() == {
        yaml.safe_load(path.read_text())["slice_name"] for path in SOURCE.glob("charts/*")
    }
    assert {title: chart["text"] for title, chart in charts.items() if not chart["is_drawn"]} == {}

    riskiest = ranking(workspace, latest_quarter(workspace), "failure_rank", IS_OPEN)
    assert len(riskiest) > 25
    assert {row[0]: percent(row[-1]) for row in charts[HEAT_MAP]["rows"]} == dict(riskiest[:25])
    ((bank, _, figure, *_),) = charts["The bank in the period"]["rows"]
    assert (bank, percent(figure)) == riskiest[0]


def assert_the_filters_work(page, workspace):
    country, bank_type = workspace.row("select country, bank_type from dim_bank where bank_id = 'B001'")
    page.filter(period="2024", country=country, bank_type=bank_type)
    assert_watchlist(page, workspace, "2024", f"country = '{country}' and bank_type = '{bank_type}'")

    page.open_tab("Bank")
    page.filter(bank=f"{NAME} (B001)")
    title = "The bank in the period"
    page.shown(lambda charts: title in charts and charts[title]["rows"][0][:2] == [f"{NAME} (B001)", "2024"])
    page.shown(lambda charts: charts["Its reviews, whatever the period"]["rows"][0][-1] == NAME)


def assert_a_new_run_appears(page, workspace):
    before = latest_quarter(workspace)
    page.open_tab("Watchlist")
    workspace.run(date(2025, 12, 31) if before == "2025-Q3" else date(2025, 9, 30))
    assert latest_quarter(workspace) != before
    page.driver.refresh()
    assert_watchlist(page, workspace, latest_quarter(workspace))


# One visit for each source, because loading the page takes longer than anything that is done on it.
@pytest.mark.parametrize("source", ["on_file", "on_postgres"])
def test_every_chart_draws_a_new_run_appears_and_the_filters_work(request, superset, page, workspace, source):
    page.open_dashboard(request.getfixturevalue(source))
    assert_every_chart_draws(page, workspace)
    assert_a_new_run_appears(page, workspace)
    assert_the_filters_work(page, workspace)
    assert page.outside_requests() == []
    assert superset.outside_hosts.read_text() == ""
