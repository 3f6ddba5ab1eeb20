"""A report that cannot hold every bank. Expected figures are read from the marts by the tests' own SQL."""

import re
from unittest.mock import patch

import pandas as pd
import pytest
from selenium.webdriver import Keys

from flows.common.workspace import Workspace
from flows.report import contents
from flows.warehouse.reader import open_marts
from tests.flows.report.runs import for_the_report

pytestmark = pytest.mark.xdist_group("report")
LAST, PAST = "2025-12-31", "2024-06-30"
LEVELS = ["critical", "warning", "watch", "none"]


def tables_within(folder, **budget):
    with patch.dict(contents.LIMITS, budget), open_marts(Workspace(folder.root)) as marts:
        return {name: table.to_pandas() for name, table in contents.read_contents(marts).tables.items()}


def test_the_budget_goes_to_the_banks_that_matter_and_leaves_the_sectors_figures_alone(small_system):
    whole = tables_within(small_system)
    cut = tables_within(small_system, most_detail_rows=8_000, first_of_each_kind=1, most_curves=20)

    assert whole["banks"].has_detail.all()
    assert len(whole["curves"]) == small_system.value("select count(*) from fact_credit_spread")
    kept = set(cut["banks"].query("has_detail").bank_id)
    first_of_a_kind = small_system.rows(f"""
        select arg_max(bank_id, failed_on) from dim_bank
        union select arg_min(bank_id, failure_rank) from bank_period
        where period_end = '{LAST}' and bank_id <> 'B004'
        union select arg_max(bank_id, total_assets) from fact_bank_ratios join dim_bank using (bank_id)
        where statement_date = last_statement_date and coalesce(failed_on, closed_on) is null
        group by currency""")
    assert {bank_id for (bank_id,) in first_of_a_kind} <= kept < set(whole["banks"].bank_id)
    details = ["daily_var", "distances", "stress"]
    assert sum(len(cut[name]) for name in details) <= 8_000
    for name in details:
        pd.testing.assert_frame_equal(cut[name], whole[name].query("bank_id in @kept").reset_index(drop=True))
    medians = whole["peer_medians"].query("bank_id in @kept").reset_index(drop=True)
    assert len(medians)
    pd.testing.assert_frame_equal(cut["peer_medians"], medians)
    assert len(cut["curves"].groupby(["bank_id", "period_end"])) == 20
    for name in ("tallies", "sectors", "sector_quartiles", "league", "group_stats"):
        assert len(whole[name])
        pd.testing.assert_frame_equal(cut[name], whole[name], obj=name)


def test_a_viewer_without_scripts_is_told_how_many_banks_are_not_listed(abridged):
    text = abridged.read_text(encoding="utf-8")
    plain = text[text.index('<section id="plain">') : text.index("<main>")]

    assert plain.count("<tr>") == 1 + 5
    assert "These are the first 5 of 8 banks" in plain


@pytest.mark.slow
def test_every_bank_is_found_by_keyboard_and_shows_its_latest_figures(open_report, abridged, small_system):
    page = open_report(abridged)
    assert "full history of 4 of 10 banks" in page.text("#coverage")
    assert "1 of the 2 that failed" in page.text("#coverage")

    n_brief = 0
    latest = (
        "select bank_id, printf('%.2f', arg_max(dd, period_end)), max(period_end)"
        " from bank_period group by all order by 1"
    )
    for bank_id, dd, last in small_system.rows(latest):
        page.search(bank_id.lower(), Keys.ENTER)
        assert page.text("#bank .quiet").startswith(bank_id)
        assert page.text("#bank .tile:nth-child(4) b") == dd.replace("-", "\N{MINUS SIGN}")
        is_brief = f"history and charts. bankrisk explain DIR {bank_id} {last}" in page.text("#bank")
        assert is_brief != bool(page.find("#bank .chart"))
        assert is_brief == ("Latest statement, " in page.text("#bank"))
        n_brief += is_brief
    assert n_brief == 6


@pytest.mark.slow
def test_namesakes_are_told_apart(open_report, abridged):
    page = open_report(abridged)

    assert page.search("no such bank", Keys.ENTER) == []
    assert page.text("#bank-count") == "No bank has that name or id."
    first, second = (re.search(r"B\d+", match)[0] for match in page.search("MUTUEL credit"))
    assert {first, second} == {"B006", "B007"}
    page.search("MUTUEL credit", Keys.ARROW_DOWN, Keys.ENTER)
    assert page.text("#bank h2") == f"Crédit Mutuel ({second})"
    page.search("credit")
    page.find("#bank-matches li")[0].click()
    assert page.text("#bank h2") == f"Crédit Mutuel ({first})"
    page.search("credit", Keys.ESCAPE)
    assert not page.find("#bank-popup")[0].is_displayed()


@pytest.mark.slow
def test_a_past_period_counts_all_banks_and_lists_those_of_most_concern(open_report, abridged, small_system):
    page = open_report(abridged)
    assert page.find("#watchlist .left-out, #changes .left-out") == []
    page.choose("period", PAST)

    banks = small_system.rows(f"""
        select name, alert_level from bank_period where period_end = '{PAST}'
        order by list_position({LEVELS}, alert_level), failure_rank""")
    levels = [level for _, level in banks]
    assert page.texts("#watchlist .tile b") == [str(levels.count(level)) for level in LEVELS]
    assert [name.split(" (B0")[0] for name in page.texts("#watchlist > .scrolls .link")] == [
        n for n, _ in banks[:3]
    ]
    n_alerted = len(banks) - levels.count("none")
    assert (
        f"all 10 banks. For this month the report lists the 3 of most concern, with 3 of the {n_alerted}"
        in (page.text("#watchlist .left-out"))
    )
    falls = small_system.rows(f"""
        select name from bank_period where period_end = '{PAST}' and dd_method <> 'book' and change <= -0.01
        order by change limit 3""")
    shown = page.texts("#falls .link")
    assert [(name.split(" (B0")[0],) for name in shown] == falls
    assert "No row" not in page.text("#changes")
    assert "mart.fact_alerts has the rest" in page.text("#changes .left-out")
    assert "4 of 10 banks" in page.text("#heat-map .left-out")
    assert 0 < len(page.find("#heat-map .ytick text")) <= 4
    assert page.unformatted() == []


@pytest.mark.slow
def test_a_figure_that_was_left_out_is_not_called_missing(open_report, abridged):
    page = open_report(abridged)
    page.search("B010", Keys.ENTER)
    page.choose("period", "2024-03-31")
    assert "Spread curve, December 2023" in page.texts("#bank h3")
    assert "This is the last curve before March 2024" in page.text("#bank")
    assert "mart.fact_credit_spread has all" in page.text("#bank")

    page.search("B009", Keys.ENTER)
    assert "The report leaves out this bank's figures for March 2024" in page.text("#bank .notice")
    assert "bankrisk explain DIR B009 2024-03-31" in page.text("#bank")


@pytest.mark.slow
def test_a_long_list_is_built_a_page_at_a_time_and_all_namesakes_are_offered(open_report, folder):
    ids = {"bank_id": [f"N{n}" for n in range(230)]}
    folder.write("banks/a.csv", pd.DataFrame(ids | {"name": "First State Bank"}))
    balance_sheet = {"period_end": "2019-12-31", "total_assets": 100, "total_equity": 8}
    folder.write("statements/a.csv", pd.DataFrame(ids | balance_sheet))
    page = open_report(for_the_report(folder).run())

    steps = []
    while buttons := page.find("#watchlist .scrolls > button"):
        steps.append((len(page.find("#watchlist tbody")), buttons[0].text))
        page.run("arguments[0].click()", buttons[0])
    assert steps == [(100, "Show 100 of 230"), (100, "Show 200 of 230"), (200, "Show all 230")]
    assert len(set(page.texts("#watchlist .link"))) == 230
    assert len(page.search("first state bank")) == 230
    assert len(page.search("first")) == 30
    assert page.text("#bank-count").startswith("The first 30 of 230.")
    page.search("first n17", Keys.ENTER)
    assert page.text("#bank h2") == "First State Bank (N17)"
