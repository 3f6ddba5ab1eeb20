"""What the report says of the failure probability. Expected figures are read from the marts."""

from math import exp

import pandas as pd
import pytest

from tests.flows.report.runs import for_the_report

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("report")]


def fraction(text):
    return float(text.strip("%<>").replace("\N{MINUS SIGN}", "-")) / 100


def test_a_banks_page_gives_its_probability_horizons_and_drivers(open_report, small_system):
    bank, period_end = small_system.row(
        "select bank_id, period_end::varchar from bank_period"
        " where failure_basis = 'both' and failure_probability < 0.2"
        " order by failure_probability desc limit 1"
    )
    page = open_report(small_system)
    page.choose("period", period_end)
    page.choose("bank-choice", bank)
    own = f"bank_id = '{bank}' and period_end = '{period_end}'"

    horizons = small_system.rows(
        f"select probability, lower, upper from fact_failure_risk where {own} order by 1"
    )
    shown = [
        [fraction(text) for text in (value, *bounds.split(" to "))]
        for _, value, bounds in page.rows("#horizons")
    ]
    # The report gives two digits.
    assert shown == [pytest.approx(horizon, rel=0.05) for horizon in horizons]
    # No bank of its country has failed yet, so the page leads with its rank.
    rank = small_system.row(f"select failure_country_rank, n_ranked_in_country from bank_period where {own}")
    assert page.text("#bank .tile:nth-child(2) b") == "{} of {}".format(*rank)
    assert "on an assumed level" in page.text("#bank .tile:nth-child(2)")

    drivers = small_system.rows(
        f"select contribution from fact_failure_drivers where {own} and driver <> 'base' order by 1 desc"
    )
    odds = [row[-1].split() for row in page.rows("#drivers")]
    assert [float(size) ** (-1 if sign == "÷" else 1) for sign, size in odds] == pytest.approx(
        [exp(contribution) for (contribution,) in drivers], rel=0.06
    )

    messages = small_system.rows(
        f"select message from fact_alerts where {own} and rule <> 'failure_probability'"
    )
    assert len(messages) > 1
    assert {message for (message,) in messages} <= {row[-1] for row in page.rows("#all-alerts")}


def test_the_largest_rises_are_those_of_the_marts(open_report, small_system):
    rises = small_system.rows("""
        with rises as (
            select *, failure_probability - lag(failure_probability) over history as rise
            from bank_period window history as (partition by bank_id order by period_end)
        ),
        open as (
            from rises join dim_bank using (bank_id, name)
            where coalesce(period_end < least(failed_on, closed_on), true)
        )
        select period_end::varchar, name from open
        where period_end = (select arg_max(period_end, rise) from open)
            and rise >= greatest(0.001, (failure_probability - rise) / 10)
        order by rise desc limit 3""")
    page = open_report(small_system)
    page.choose("period", rises[0][0])
    assert [name.split(" (B0")[0] for name in page.texts("#rises .link")] == [name for _, name in rises]


def test_expected_failures_stand_beside_those_observed(open_report, small_system):
    page = open_report(small_system)
    published = small_system.rows(
        "select printf('%.1f', value) from fact_model_validation"
        " where metric in ('expected_failures', 'observed_failures')"
        " and compared_with = 'all' order by metric"
    )
    assert page.rows("#by-grade")[-1][:3] == ["All", *(value for (value,) in published)]
    assert page.rows("#validation")[0][0] == "Failure probability"


def test_a_late_statement_is_not_listed_as_a_weak_bank(open_report, folder):
    rows = [("Late", "2021-12-31"), ("Prompt", "2022-12-31"), ("Prompt", "2023-03-31")]
    statements = pd.DataFrame(rows, columns=["bank_id", "period_end"]).assign(
        total_assets=100, total_equity=12
    )
    folder.configure('periods.frequencies = ["quarter"]').write("statements/a.csv", statements)
    page = open_report(for_the_report(folder.unchecked()).run())

    assert "No bank has an alert" in page.text("#watchlist")
    ((bank, alerts),) = page.rows("#other-alerts")
    assert bank == "Late"
    assert "The latest statement is 500 days old (2021-12-31)." in alerts
    assert "1 return is missing: that of 2022-12-31 was due on 2023-02-14." in alerts


def test_thin_equity_is_said_once_and_the_tile_counts_a_failed_bank_apart(open_report, folder):
    folder.configure('periods.frequencies = ["quarter"]')
    folder.write("banks/b.csv", "bank_id,failed_on\nOpen,\nRescued,2022-06-30\n")
    statements = pd.DataFrame({"bank_id": ["Open", "Rescued"], "period_end": "2022-12-31"})
    folder.write(
        "statements/a.csv", statements.assign(published_on="2022-12-31", total_assets=100, total_equity=2)
    )
    page = open_report(for_the_report(folder.unchecked()).run())

    assert page.texts("#watchlist .tile")[0] == "Critical21 already failed or closed"
    assert (
        page.texts("#watchlist li")
        == ["Equity was 2.00% of total assets on 2022-12-31, against a minimum of 3%."] * 2
    )
