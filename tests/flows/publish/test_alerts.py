"""The alert rules, and what the webhook is told of them."""

from datetime import date

import pytest

from flows.common.workspace import Workspace
from flows.errors import InputError
from flows.publish.webhook import telling_failure
from flows.settings.alerts import AlertSettings
from tests.workspaces import QUICK_SETTINGS

STATEMENTS = "bank_id,period_end,published_on,total_assets,total_equity,gross_loans,non_performing_loans\n"


def test_the_firms_that_failed_lead_in_june_2008_and_calm_years_are_quiet(us):
    assert us.rows(
        """select bank_id, alert_level from bank_period
        where frequency = 'month' and period_end = '2008-06-30' and failure_rank <= 3 order by 1"""
    ) == [("FMCC", "critical"), ("FNMA", "critical"), ("LEH", "critical")]
    n_open, n_critical = us.row(
        """select count(*), count(*) filter (alert_level = 'critical')
        from bank_period join dim_bank using (bank_id)
        where frequency = 'month' and period_end = '2009-12-31' and failed_on is null"""
    )
    assert n_open == 16
    assert n_critical <= 6
    n_months, share = us.row(
        """select count(*), avg((alert_level = 'critical')::integer) from bank_period
        where frequency = 'month' and year(period_end) between 2004 and 2006"""
    )
    assert n_months == 720
    assert share <= 0.05


def test_lehmans_alerts_follow_from_the_other_marts(us):
    month = "frequency = 'month' and period_end = '2008-06-30'"
    alerts = us.frame(f"from fact_alerts where bank_id = 'LEH' and {month}").set_index("rule")
    dd = us.frame(f"from bank_period where {month}").set_index("bank_id").dd
    before = us.value(
        "select any_value(dd) from bank_period where bank_id = 'LEH' and period_end = '2007-12-31'"
    )
    charge = us.value(
        f"""select charge from fact_capital_charge
        where bank_id = 'LEH' and {month} and method = 'filtered_asymmetric' and confidence = 0.99"""
    )
    query = "select any_value(failure_probability) from bank_period where bank_id = 'LEH' and period_end = "
    probability, year_before = us.value(f"{query} '2008-06-30'"), us.value(f"{query} '2007-06-30'")
    assert alerts.value.to_dict() == pytest.approx(
        {
            "failure_probability": probability,
            "rising_failure_probability": probability / year_before,
            "capital_ratio": us.value(
                f"select capital_ratio / 0.03 from bank_period where bank_id = 'LEH' and {month}"
            ),
            "low_dd": dd["LEH"],
            "falling_dd": 1 - dd["LEH"] / before,
            "below_peers": dd["LEH"] / dd.median(),
            "capital_charge": charge,
        }
    )
    assert tuple(alerts.loc["low_dd", ["level", "threshold"]]) == ("warning", 1.28)


def test_each_kind_of_alert_fires_on_real_data_and_has_a_message(us, pakistan, fdic):
    query = "select distinct rule, message is not null from fact_alerts"
    fired = {row for workspace in (us, pakistan, fdic) for row in workspace.rows(query)}
    assert fired == {
        (rule, True) for rule in AlertSettings().rules.keys() - {"low_book_dd", "stale_rate", "hidden_losses"}
    }
    assert us.rows(
        """select distinct zone, level from fact_alerts join bank_period using (bank_id, frequency,
        period_end)
        where rule = 'basel_zone' and period_end > '2004-01-01' order by 1"""
    ) == [("amber", "watch")]


def test_the_rules_that_are_off_or_quiet_by_default_can_fire(folder):
    folder.configure("alerts.low_book_dd = { warning = 3 }\ndefault_risk.book_asset_vol = { A = 0.1 }")
    folder.write("statements/a.csv", STATEMENTS + "A,2020-12-31,2021-01-31,100,8,,\n")
    folder.write("rates/a.csv", "currency,date,rate\nUSD,2019-01-01,0.01\n")
    folder.unchecked().only("fact_alerts", models=["default_risk"])
    assert folder.run().rows("select rule, level from fact_alerts where frequency = 'month' order by 1") == [
        ("low_book_dd", "warning"),
        ("stale_rate", "watch"),
    ]


@pytest.mark.slow
def test_the_webhook_is_told_once_of_each_change(folder, start_server, monkeypatch, caplog):
    server = start_server()
    monkeypatch.setenv("HOOK", f"{server.url}/hunter2")
    folder.configure(QUICK_SETTINGS + 'webhook = { url = "${HOOK}", retries = 0 }').unchecked().only(
        "runs", models=[]
    )

    def report(period_end, bad_loans):
        folder.write(
            f"statements/{period_end}.csv",
            f"{STATEMENTS}<!here>,{period_end},{period_end},100,8,50,{bad_loans}\n",
        )

    def told():
        posts, server.posts = server.posts, []
        return [[(c["rule"], c["previous_level"], c["level"]) for c in post["changes"]] for post in posts]

    report("2020-03-31", 20)
    report("2020-06-30", 3)
    folder.backfill("2020-01-01", "2020-12-31")
    assert told() == []
    folder.run()
    assert "<!here>" not in server.posts[0]["text"]
    assert told() == [[("npl_ratio", "none", "watch")]]

    # The same level again is no news, and nor is a look back.
    report("2020-09-30", 4)
    folder.run().run(as_of=date(2020, 4, 30))
    assert told() == []

    # A message that does not arrive fails no run, and goes again with the same id.
    report("2020-12-31", 1)
    server.answers = [500]
    folder.run().run()
    assert server.posts[0]["id"] == server.posts[1]["id"]
    assert told() == [[("npl_ratio", "watch", "none")]] * 2
    assert "The webhook (${HOOK}) failed" in caplog.text

    folder.configure('webhook = { url = "${HOOK}", stale_after_days = 7 }').run()
    assert told() == [[("stale_feeds", "none", "warning")]]
    assert not [path for path in folder.root.rglob("*") if path.is_file() and b"hunter2" in path.read_bytes()]


def test_the_webhook_hears_of_a_run_that_failed_on_another_setting(folder, start_server):
    server = start_server()
    folder.configure(f'webhook.url = "{server.url}"\nfeeds.typo = 1')
    with pytest.raises(InputError), telling_failure(Workspace(folder.root)):
        folder.run()
    ((event, error),) = [(post["event"], post["error"]) for post in server.posts]
    assert event == "run_failed"
    assert "feeds.typo" in error
