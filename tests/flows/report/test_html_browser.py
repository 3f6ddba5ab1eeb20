"""The report in headless Chromium. Expected figures are read from the marts by the tests' own SQL."""

import base64
import re
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pandas as pd
import pytest
from selenium.webdriver import ActionChains

from flows.common.workspace import FICTIONAL_NOTICE, Workspace
from tests.flows.report.runs import for_the_report
from tests.workspaces import QUICK_SETTINGS, Folder, random_prices

# One worker takes them all, so that they share a browser and its open page.
pytestmark = pytest.mark.xdist_group("report")
SCRIPT = "<script>alert(1)</script>"
NAMES = {
    "A": SCRIPT,
    "B": "</script><img src=x onerror=a>",
    # Plotly would read these as its own markup, entity and template.
    "<i>C</i>": "<b>Bold</b> &lt; %{y} $x$",
}


def write_three_banks(folder):
    banks = {"bank_id": list(NAMES), "name": list(NAMES.values()), "currency": "USD"}
    details = {"bank_type": [SCRIPT, "<u>x</u>", "<u>x</u>"], "failed_on": ["2020-07-13", None, None]}
    folder.write("banks/banks.csv", pd.DataFrame(banks | details))
    prices = [random_prices(bank, 400, seed=i, shares_outstanding=1e6) for i, bank in enumerate(NAMES)]
    prices[-1] = prices[-1].query("date < '2020-05-01'")
    folder.write("prices/prices.csv", pd.concat(prices).to_csv(index=False) + f"A,2020-07-14,{SCRIPT},1\n")
    balance_sheets = {"period_end": "2019-09-30", "total_assets": 1e9, "total_liabilities": 9e8}
    folder.write("statements/statements.csv", pd.DataFrame({"bank_id": list(NAMES), **balance_sheets}))
    folder.write("rates/rates.csv", "currency,date,rate\nUSD,2019-01-01,0.02\nUSD,2020-01-01,0.02\n")
    return for_the_report(folder)


@pytest.fixture(scope="module")
def oddly_named(run_once):
    settings = f"{QUICK_SETTINGS}default_risk.own_drift = true"
    return run_once("oddly-named", lambda root: write_three_banks(Folder(root).configure(settings)))


def test_the_watch_on_the_browser_catches_an_error_and_a_request(chromium, tmp_path):
    with ThreadingHTTPServer(("127.0.0.1", 0), BaseHTTPRequestHandler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        address = f"http://127.0.0.1:{server.server_port}/absent.png"
        page = tmp_path / "page.html"
        page.write_text(f'<body data-ready="true"><img src="{address}"><script>noSuchFunction()</script>')
        complaints = chromium.open(page).complaints()
        server.shutdown()

    assert f"request: {address}" in complaints
    assert any("noSuchFunction is not defined" in complaint for complaint in complaints)


def test_no_script_runs_but_the_pages_own_and_those_reach_no_host(chromium, few_prices, tmp_path):
    report = Workspace(few_prices.root).report.read_text(encoding="utf-8")
    nonce = re.search(r'nonce="(.+?)"', report)[1]
    with ThreadingHTTPServer(("127.0.0.1", 0), BaseHTTPRequestHandler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        address = f"http://127.0.0.1:{server.server_port}/absent.js"
        injected = f"""
            <script nonce="{nonce}">
                ran = ["own"];
                blocked = [];
                addEventListener("securitypolicyviolation", (event) => blocked.push(event.blockedURI));
            </script>
            <script>ran.push("inline")</script>
            <script nonce="guessed">ran.push("guessed")</script>
            <script src="data:text/javascript,ran.push('address')"></script>
            <script type="module" src="data:text/javascript,ran.push('module')"></script>
            <img src="data:," onerror="ran.push('handler')">
            <script type="module" nonce="{nonce}">import "{address}"</script>"""
        page = tmp_path / "page.html"
        page.write_text(report.replace("</body>\n</html>", injected), encoding="utf-8")
        chromium.open(page).complaints()
        server.shutdown()

    assert chromium.run("return ran") == ["own"]
    assert sorted(chromium.run("return blocked")) == ["data", "data", address, "inline", "inline", "inline"]


def test_picking_a_bank_draws_its_figures(open_report, oddly_named):
    page = open_report(oddly_named)
    page.choose("bank-choice", "B")

    charts = page.charts("#bank")
    distances, spreads = charts["Market distance to default"], charts["Spread by maturity"]
    returns = charts["Daily returns against the 99% VaR (historical)"]
    assert len(charts) == 6
    assert all(chart["n_drawn"] for chart in charts.values())

    def drawn(chart, name, axis="y"):
        return next(trace[axis] for trace in chart["traces"] if trace["name"] == name)

    def published(column, table, condition, order):
        sql = f"select {column} from {table} where bank_id = 'B' and {condition} order by {order}"
        return [value for (value,) in oddly_named.rows(sql)]

    monthly = "frequency = 'month' and status = 'ok' and method = 'merton'"
    dd = published("dd", "fact_default_risk", monthly, "period_end")
    assert drawn(distances, "Merton") == pytest.approx(dd, abs=0.005)
    last_curve = f"{monthly} and period_end = '2020-07-31'"
    curve = published("spread_bp", "fact_credit_spread", last_curve, "maturity_years")
    assert drawn(spreads, "Merton") == pytest.approx(curve, rel=1e-6)
    daily = "method = 'historical' and confidence = 0.99"
    for name, column in (("Return", "realised_return"), ("VaR, as a loss", "-var")):
        expected = published(column, "fact_var_daily", daily, "date")
        assert drawn(returns, name) == pytest.approx(expected, abs=0.00005)
    violations = published("date::varchar", "fact_var_daily", f"{daily} and is_violation", "date")
    assert violations
    assert drawn(returns, "Violation", "x") == violations


def test_a_default_probability_at_the_banks_own_drift_is_not_called_risk_neutral(open_report, oddly_named):
    page = open_report(oddly_named)
    page.choose("bank-choice", "B")

    assert "PDat its own drift" in page.texts("#watchlist th")
    assert "at its own drift, and no forecast of failure" in page.text("#bank .tiles")


def test_a_bank_whose_prices_have_ended_is_charted_by_the_method_that_led(open_report, oddly_named):
    page = open_report(oddly_named)
    page.choose("bank-choice", "<i>C</i>")
    assert "no prices after 2020-04-30" in page.text("#bank .tiles")

    (trace,) = page.charts("#bank")["Market distance to default"]["traces"]
    assert trace["name"] == "Merton"


def test_text_from_the_feeds_shows_as_text(open_report, oddly_named):
    page = open_report(oddly_named)

    for bank_id, name in NAMES.items():
        page.choose("bank-choice", bank_id)
        assert page.find("#bank h2")[0].text == name
        assert name in page.text("#watchlist")
    assert {label.text for label in page.find("#heat-map .ytick text")} == set(NAMES.values())
    assert [label.text for label in page.find("#sector .annotation")] == [SCRIPT]
    assert {label.text for label in page.find("#groups .legendtext")} == {SCRIPT, "<u>x</u>"}
    assert SCRIPT in page.text("#quality")
    assert page.find("img, u, i, main script, #plain script") == []


def test_a_cell_of_the_heat_map_names_its_bank_and_opens_it(open_report, oddly_named):
    page = open_report(oddly_named)
    page.choose("heat-measure", "dd")
    (cells,) = page.find("#heat-map .nsewdrag")
    page.run("arguments[0].scrollIntoView({block: 'center'})", cells)

    for row, label in enumerate(tick.text for tick in page.find("#heat-map .ytick text")):
        down = (row - 1) * cells.size["height"] // 3
        ActionChains(page.driver).move_to_element_with_offset(cells, 0, down).pause(0.1).perform()
        assert page.wait_for_text("#heat-map .hovertext", label).startswith(f"{label}March 2020: ")
    ActionChains(page.driver).click().perform()

    assert page.wait_for_text("#bank h2", label) == label
    assert page.text("#watchlist h2") == "Watchlist, March 2020"


def test_a_running_period_says_that_it_is_incomplete(open_report, oddly_named):
    page = open_report(oddly_named)
    assert "incomplete: the data run to 2020-07-13" in page.text("#watchlist")
    assert "Failed on 2020-07-13" in page.text("#changes")
    assert page.find("#notice") == []

    page.find("#earlier")[0].click()
    assert page.text("#watchlist h2") == "Watchlist, June 2020"
    assert "incomplete" not in page.text("#watchlist")


@pytest.mark.slow
def test_printing_fits_the_charts_to_the_paper(open_report, oddly_named):
    page = open_report(oddly_named)
    widest = "Math.max(...[...document.querySelectorAll('.main-svg')].map(svg => svg.clientWidth))"
    page.run(f"addEventListener('beforeprint', () => window.printed = [{widest}, document.body.clientWidth])")

    pdf = base64.b64decode(page.driver.print_page())

    chart_width, paper_width = page.run("return printed")
    assert chart_width == paper_width < page.run(f"return {widest}")
    assert 3 <= len(re.findall(rb"/Type /Page\b", pdf)) <= 8


@pytest.mark.slow
def test_a_backfill_of_quarters_offers_only_what_it_published(open_report, folder):
    write_three_banks(folder).configure(f'{QUICK_SETTINGS}periods.frequencies = ["quarter", "year"]')
    page = open_report(folder.backfill("2020-01-01", "2020-06-30", "B"))

    assert page.options("period") == ["2020-06-30", "2020-03-31"]
    assert "This run was backfill" in page.text("main .notice")
    page.choose("period", "2020-03-31")
    assert "2019-Q4 has not been published" in page.text("#changes")
    page.choose("bank-choice", "A")
    assert "Nothing is published for this bank" in page.text("#bank")


def test_a_few_prices_give_reasons_in_place_of_charts(open_report, few_prices):
    page = open_report(few_prices)

    assert page.find(".chart") == []
    assert "No distance to default for 1 bank: too little history" in page.text("#watchlist")
    for section in (
        "sector",
        "changes",
        "heat-map",
        "bank",
        "league",
        "groups",
        "determinants",
        "validation",
    ):
        assert page.find(f"#{section} .empty"), section


def test_an_error_names_its_module(open_report, few_prices):
    # The menu's handler finds no period with this value.
    stack = open_report(few_prices).run("""
        const menu = document.getElementById("period");
        menu.value = "";
        try { menu.onchange() } catch (error) { return error.stack }""")
    assert "(widgets/period_picker.js:" in stack


def test_the_league_table_counts_every_forecast(open_report, small_system):
    rows = open_report(small_system).rows("#league")

    counted = small_system.rows("""
        select format('{:,}', count(var)), format('{:,}', count(*) filter (is_violation))
        from fact_var_daily where confidence = 0.99 group by method""")
    assert sorted((row[3], row[4]) for row in rows) == sorted(counted)


def test_a_refused_regression_gives_its_own_reason_and_not_a_variables(open_report, small_system):
    reasons = "select reason from fact_determinants where model = 'random_effects'"
    of_variable = small_system.value(f"{reasons} order by term limit 1")
    of_model = small_system.value(f"{reasons} and term = 'log_assets'")
    assert of_variable != of_model

    notes = open_report(small_system).texts("#determinants p")
    assert f"Random effects could not be fitted: {of_model}." in notes
    assert f"Left out ({of_variable}): exchange rate change." in notes


def test_a_fictional_system_says_so_and_book_distances_are_kept_apart(open_report, small_system):
    page = open_report(small_system)
    assert page.find("#notice")[0].text == FICTIONAL_NOTICE
    assert page.find(".left-out") == []

    page.choose("heat-span", "all")
    for measure, is_book in (("book_dd", True), ("dd", False)):
        page.choose("heat-measure", measure)
        expected = small_system.rows(f"""
            select distinct if(name = 'Crédit Mutuel', format('{{}} ({{}})', name, bank_id), name)
            from bank_period where dd is not null and (dd_method = 'book') = {is_book}""")
        labels = page.texts("#heat-map .ytick text")
        assert {label[:28] for label in labels} == {name[:28] for (name,) in expected}
    page.choose("heat-span", "recent")
    (heat_map,) = page.charts("#heat-map").values()
    assert {len(row) for row in heat_map["traces"][0]["z"]} == {24}


def test_a_closure_is_shown_and_is_not_called_a_failure(open_report, small_system):
    page = open_report(small_system)
    page.choose("bank-choice", "B004")

    assert "closed 2025-12-10" in page.text("#watchlist")
    assert "Closed on 2025-12-10." in page.text("#changes")
    assert "closed 2025-12-10" in page.text("#bank .quiet")
    assert "after the bank closed" in page.text("#bank .tiles")
    assert set(page.texts("#bank .shape-label-text")) == {"closed"}
    (heat_map,) = page.charts("#heat-map").values()
    assert heat_map["traces"][-1]["x"] == ["2025-12-10"]
    assert page.texts("#failures .link") == ["Jasper Bank (fictional)", "Basalt Bank (fictional)"]


def test_a_failed_bank_is_drawn_against_the_median_of_the_others(open_report, small_system):
    charts = open_report(small_system).charts("#failures")
    chart = charts["Failure probability of Basalt Bank (fictional) before it failed"]

    medians = small_system.rows("""
        select median(others.failure_probability)
        from bank_period as failed inner join bank_period as others using (country, period_end)
        where failed.bank_id = 'B002' and failed.failure_probability is not null
            and others.bank_id <> 'B002' and not contains(coalesce(others.failure_flags, ''), 'after_failure')
        group by period_end order by period_end""")
    assert medians
    assert chart["traces"][0]["y"] == pytest.approx([median for (median,) in medians], rel=1e-6)


def test_an_unlisted_bank_says_why_it_has_no_market_distances(open_report, small_system):
    page = open_report(small_system)
    page.choose("period", "2023-12-31")
    page.choose("bank-choice", "B010")

    (book,) = page.rows("#distances .scrolls:first-of-type")
    assert "need share prices, and this bank has none" in page.text("#distances")
    assert book[0].startswith("Book (headline)")


def assert_watchlist_is_that_of_the_marts(page, folder, period_end):
    page.choose("period", period_end)
    in_period = f"frequency = 'month' and period_end = '{period_end}'"
    alerted = folder.rows(f"""
        select name, alert_level, failure_probability, failure_reasons, bank_id
        from bank_period inner join dim_bank using (bank_id, name)
        where {in_period} and alert_level <> 'none'
        order by
            coalesce(least(failed_on, closed_on) <= period_end, false),
            list_position(['critical', 'warning', 'watch'], alert_level),
            failure_rank""")
    assert "DDsd" in page.texts("#watchlist > .scrolls th")
    rows = page.rows("#watchlist > .scrolls")
    for shown, (why,), (name, level, probability, reasons, bank) in zip(
        rows[::2], rows[1::2], alerted, strict=True
    ):
        assert (shown[0][: len(name)], shown[1].lower()) == (name, level)
        # The report gives two digits.
        assert float(next(cell for cell in shown[2:] if "%" in cell).strip("%<>")) == pytest.approx(
            100 * probability, rel=0.05, abs=0.01
        )
        for reason in (reasons or "").split("; "):
            # An alert that gives equity against its minimum stands for the reason that would repeat it.
            is_in_alert = reason.startswith("capital is ") and "Equity was" in why
            assert (reason[1:] in why) != is_in_alert
        at_level = folder.rows(
            f"select rule, message from fact_alerts"
            f" where {in_period} and bank_id = '{bank}' and level = '{level}'"
        )
        assert any(message in why or rule == "failure_probability" for rule, message in at_level)
    assert (
        max(page.run("return [...document.querySelectorAll('#watchlist ul')].map(e => e.children.length)"))
        <= 4
    )
    return [row[:2] for row in alerted]


def test_the_watchlist_has_every_alerted_bank_in_order_and_says_why(open_report, small_system):
    assert (
        len(assert_watchlist_is_that_of_the_marts(open_report(small_system), small_system, "2024-06-30")) > 3
    )


@pytest.mark.parametrize("name", ["small_system", "demo", "pakistan", "fdic", "kenya"])
@pytest.mark.slow
def test_each_choice_draws_with_no_unformatted_value(open_report, request, name):
    page = open_report(request.getfixturevalue(name))

    for control in ("sector-measure", "heat-measure", "grouping", "group-measure", "bank-choice", "period"):
        options = page.options(control)
        for option in options[-1:] + options[:1] if control == "period" else options[-2:]:
            page.choose(control, option)
            assert page.unformatted() == []
    assert page.find(".chart")


@pytest.mark.slow
def test_the_us_report_opens_on_the_last_prices_and_shows_lehmans_decline(open_report, us):
    page = open_report(us)
    assert page.text("#watchlist h2") == "Watchlist, December 2019"
    assert "In February 2020, 0 of" in page.text("#watchlist .notice")
    assert "Lehman Brothers" in [label.text for label in page.find("#sector .annotation")]
    others, lehman, _ = page.charts("#failures")["Failure probability of Lehman Brothers before it failed"][
        "traces"
    ]
    assert lehman["y"][0] < 0.01
    assert (lehman["x"][-1], lehman["y"][-1] > 0.1 > others["y"][-1]) == ("2008-09-15", True)

    assert ("Lehman Brothers", "critical") in assert_watchlist_is_that_of_the_marts(page, us, "2008-06-30")[
        :3
    ]
