"""The failure probability in a run: its drivers, its words, its spread, its alerts and a user's own model.

The small system uses bankrisk-2020, which a setting brings back. tests/sql has the later model's own rules.
"""

import re
from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest

from flows.commands.explain import print_explanation
from flows.commands.fit import write_fit
from flows.common.workspace import Workspace
from flows.errors import InputError
from riskmodels.failure import failure_risk, grade, model_to_toml, shipped_model
from tests.workspaces import Folder, random_prices

STATEMENTS = """\
bank_id,period_end,period_months,total_assets,total_equity,net_income,tier1_capital,risk_weighted_assets,cash,investments,non_performing_loans
sliding,2020-12-31,,800,80,,,,,,
sliding,2021-12-31,,1000,90,,,,,,
sliding,2022-12-31,12,968,48.4,-41.6,42,700,30,66.8,48.4
sound,2021-12-31,,1000,110,,,,,,
sound,2022-12-31,,1040,120,,,,,,
new,2022-12-31,12,1000,60,-20,,,,,
gone,2020-12-31,,1000,100,,,,,,
listed,2022-12-31,,1000,100,,,,,,
"""
MARTS = ("bank_period", "fact_failure_risk", "fact_failure_drivers", "fact_alerts")
LAST = "frequency = 'quarter' and period_end = '2023-03-31'"
SETTINGS = (
    'periods = { frequencies = ["quarter"], months_after_last_data = 36 }\nfailure.is_anchored = false\n'
)


OF_2020 = shipped_model("bankrisk-2020")


def small_system(root, settings='failure.model = "bankrisk-2020"'):
    folder = Folder(root).configure(SETTINGS + settings).unchecked().only(*MARTS, models=[])
    folder.write("statements/s.csv", STATEMENTS)
    prices = random_prices("listed", 326, "2021-12-31", market_cap=100)
    folder.write("prices/p.csv", pd.concat([prices, random_prices("unreported", 326, "2021-12-31")]))
    return folder


@pytest.fixture(scope="module")
def system(run_once):
    return run_once("failure", small_system)


def drivers_of(folder, bank_id):
    query = f"select driver, value from fact_failure_drivers where {LAST} and bank_id = '{bank_id}'"
    return {driver: value for driver, value in folder.rows(query) if value is not None}


def test_the_drivers_are_those_worked_by_hand_and_give_the_librarys_figures(system):
    drivers = {
        "equity_to_assets": 0.05,
        "tier1_ratio": 0.06,
        "equity_growth": 48.4 / 90 - 1,
        "asset_growth": 0.1,
        "liquid_to_assets": 0.1,
        "roa": -41.6 / 968,
        "npl_to_assets": 0.05,
    }
    assert drivers_of(system, "sliding") == pytest.approx(drivers)
    # With no earlier statement, the loss of 20 is taken to have come out of equity of 80.
    assert drivers_of(system, "new") == pytest.approx(
        {"equity_to_assets": 0.06, "roa": -0.02, "equity_growth": -0.25}
    )
    risk = failure_risk(OF_2020, drivers)
    rows = system.frame(f"from fact_failure_risk where {LAST} and bank_id = 'sliding' order by horizon_years")
    assert rows[["probability", "lower", "upper"]].to_numpy() == pytest.approx(
        np.hstack([risk.probability, risk.lower, risk.upper])
    )
    assert rows.grade.tolist() == grade(rows.probability).tolist()


def test_every_bank_has_a_figure_on_one_scale_or_a_reason(system):
    rows = system.rows(
        f"select bank_id, failure_basis, failure_status from bank_period where {LAST} order by bank_id"
    )
    assert rows == [
        ("gone", None, "stale_statement"),
        ("listed", "both", "ok"),
        ("new", "statements", "ok"),
        ("sliding", "statements", "ok"),
        ("sound", "statements", "ok"),
        ("unreported", "market", "ok"),
    ]
    ranked = system.value(
        f"select list(bank_id order by failure_rank nulls last) from bank_period where {LAST}"
    )
    assert (ranked[0], ranked[-2:]) == ("sliding", ["sound", "gone"])


def test_a_figure_from_the_level_of_equity_alone_is_flagged(system):
    assert system.rows(
        """select period_end::varchar, failure_flags from bank_period
        where bank_id = 'sound' and month(period_end) = 3 order by 1"""
    ) == [("2022-03-31", "one_balance_sheet"), ("2023-03-31", None)]


def test_only_figures_before_the_vintage_say_so(system, demo):
    assert system.value("select count(*) from fact_failure_risk where flags like '%before_vintage%'") == 0
    assert demo.rows(
        """select distinct period_end < '2020-11-14', coalesce(contains(flags, 'before_vintage'), false)
        from fact_failure_risk where status = 'ok' and basis = 'both' order by 1"""
    ) == [(False, False), (True, True)]


def test_a_weak_bank_is_explained_in_words_and_a_late_file_is_no_weak_bank(system):
    alerts = system.frame(f"from fact_alerts where {LAST}").set_index(["bank_id", "rule"])
    assert alerts.loc[("sliding", "failure_probability")].message.endswith(
        ": capital fell from 9.0% to 5.0% of assets in a year;"
        " tier 1 capital is 6.0% of risk-weighted assets; cash and securities are 10% of assets."
    )
    assert alerts.loc[("sliding", "rising_failure_probability"), ["kind", "level"]].tolist() == [
        "risk",
        "warning",
    ]
    assert set(alerts.loc["gone"].kind) == {"data"}
    assert system.rows(
        f"""select bank_id, alert_level, data_alert_level from bank_period
        where {LAST} and bank_id in ('gone', 'sliding', 'sound') order by 1"""
    ) == [("gone", None, "warning"), ("sliding", "critical", "none"), ("sound", "none", "none")]


def test_the_headline_spread_is_implied_and_prices_at_least_the_real_risk(system):
    rows = system.frame(
        f"""select spread_method, spread_maturity_years, bank_period.spread_bp, spread.pd, probability
        from (from bank_period where {LAST}) as bank_period
        join fact_credit_spread as spread using (bank_id, frequency, period_end)
        join fact_failure_risk as risk using (bank_id, frequency, period_end)
        where method = 'implied' and horizon_years = 3 and risk.status = 'ok'"""
    )
    assert rows[["spread_method", "spread_maturity_years"]].to_numpy().tolist() == [["implied", 5]] * 5
    assert rows.pd.to_numpy() == pytest.approx(-np.expm1(-rows.spread_bp / 1e4 / 0.6 * 5))
    assert (rows.pd >= rows.probability - 1e-12).all()


def test_settings_select_a_model_a_rate_and_the_earlier_headlines(system, tmp_path, capsys):
    folder = small_system(
        tmp_path,
        """failure.model = "ours.toml"
        failure.long_run_rate_by_country = { ke = 0.02 }
        spreads.implied_is_headline = false
        alerts.level_kinds = ["risk", "model", "data"]""",
    )
    folder.write("banks/b.csv", "bank_id,country\nsound,KE\nsliding,\nnew,UG\ngone,\nlisted,\nunreported,\n")
    with pytest.raises(
        InputError, match=r"failure\.model names ours\.toml, which cannot be used: No such file"
    ):
        folder.run()
    # A user's own fit may lack a driver.
    text = re.sub(r"(?s)\[market.drivers.equity_return].*?\n\n", "", model_to_toml(OF_2020))
    (tmp_path / "ours.toml").write_text(text.replace("bankrisk-2020", "ours"))
    folder.only(models=[]).run()

    odds = (
        f"select failure_probability / (1 - failure_probability) from bank_period where {LAST} and bank_id = "
    )
    assert folder.value(f"{odds} 'sound'") / system.value(f"{odds} 'sound'") == pytest.approx(
        0.02 / OF_2020.long_run_rate
    )
    assert folder.value(f"{odds} 'new'") == pytest.approx(system.value(f"{odds} 'new'"))
    assert folder.value("select count(spread_bp) from bank_period") == 0
    assert folder.value(f"select alert_level from bank_period where {LAST} and bank_id = 'gone'") == "warning"
    print_explanation(Workspace(tmp_path), "sliding", date(2023, 3, 31), None)
    text = capsys.readouterr().out
    assert "capital fell from 9.0% to 5.0%" in text.split("Headline")[0]
    assert folder.value("select any_value(model) from fact_failure_risk") in text
    assert " ours " in text


def test_a_misspelt_name_in_the_settings_is_a_finding_and_a_refitted_file_is_a_cause(tmp_path):
    folder = small_system(
        tmp_path,
        """failure.model = "ours.toml"
        failure.long_run_rate_by_country = { Kenya = 0.02, ke = 0.01 }
        capital.minimum_ratio_by_country = { UG = 0.12 }
        default_risk.book_asset_vol = { sound = 0.04, Sliding = 0.04 }""",
    ).only("data_quality", "revisions", *MARTS, models=[])
    folder.write("banks/b.csv", "bank_id,country\nsound,KE\nsliding,\nnew,\ngone,\nlisted,\nunreported,\n")
    for name, rate in (("first", 0.005), ("second", 0.01)):
        model = replace(OF_2020, name=name, long_run_rate=rate)
        (tmp_path / "ours.toml").write_text(model_to_toml(model))
        folder.run()

    assert folder.rows(
        "select split(detail, ';')[1] from data_quality where check_name = 'unused_setting' order by 1"
    ) == [
        ("capital.minimum_ratio_by_country names UG, and no bank has that country",),
        ("default_risk.book_asset_vol names Sliding, and no bank has that bank_id",),
        ("failure.long_run_rate_by_country names KENYA, and no bank has that country",),
    ]
    cause = folder.value("select distinct cause from revisions")
    assert re.fullmatch(r"the failure model first \w+ became second \w+", cause)


def test_the_demos_failures_are_seen_coming_and_move_their_countrys_level(demo):
    assert (
        demo.rows(
            """select arg_max(failure_rank, period_end) <= 2, arg_max(alert_level, period_end)
        from bank_period join dim_bank using (bank_id)
        where frequency = 'month' and period_end < failed_on group by bank_id"""
        )
        == [(True, "critical")] * 3
    )
    assert (
        demo.rows(
            """select min(period_end) >= last_day(first_failure)
        from fact_failure_drivers
        join (select bank_id, min(failed_on) over (partition by country) as first_failure from dim_bank)
            using (bank_id)
        where driver = 'own_failures' group by first_failure"""
        )
        == [(True,)] * 2
    )


def test_the_validation_agrees_with_a_count_from_the_marts(demo):
    rows = demo.frame(
        """select failure_probability as p, failure_grade,
            alert_level in ('warning', 'critical') as is_warned,
            coalesce(failed_on <= last_day(period_end + interval 1 year), false) as fails
        from bank_period join dim_bank using (bank_id)
        where frequency = 'quarter' and period_end <= '2024-12-31'
            and coalesce(period_end < least(failed_on, closed_on), true)"""
    ).dropna()
    before, others = rows.p[rows.fails].to_numpy(), rows.p[~rows.fails].to_numpy()
    found = demo.frame("from fact_model_validation").set_index(["metric", "method", "compared_with"]).value
    expected = {
        ("failure_auc", "failure_probability", "failed_on"): (before[:, None] > others).mean(),
        ("expected_over_observed", "failure_probability", "all"): rows.p.sum() / rows.fails.sum(),
        ("observed_failures", "failure_probability", "all"): 3,
        ("expected_failures", "failure_probability", "grade high"): rows.p[rows.failure_grade == "high"].sum()
        / 4,
        ("alert_hit_rate", "alert_level", "warning"): rows.is_warned[rows.fails].mean(),
        ("alert_false_alarm_rate", "alert_level", "warning"): rows.is_warned[~rows.fails].mean(),
    }
    assert found[list(expected)].to_dict() == pytest.approx(expected)
    assert found["failure_auc", "equity_to_assets", "failed_on"] > 0.5


@pytest.mark.slow
def test_a_fit_reads_a_workspace_without_changing_it_and_says_what_it_could_not_fit(demo, tmp_path, capsys):
    before = (demo.root / "warehouse.duckdb").read_bytes()
    write_fit([Workspace(demo.root)], tmp_path / "ours.toml", None, None)
    said = " ".join(capsys.readouterr().out.split())
    assert "The curves for statements: demo: 24 banks, 3 failures" in said
    assert "The curves for the market: too little data" in said
    assert "Keep the shipped model, which learns your level: on 3 failures" in said
    assert 'name = "ours"' in (tmp_path / "ours.toml").read_text()
    assert (demo.root / "warehouse.duckdb").read_bytes() == before


@pytest.mark.slow
def test_a_fit_with_no_failure_on_record_is_refused(system, tmp_path):
    with pytest.raises(InputError, match=r"0 failure\(s\) can be used, and a model needs three"):
        write_fit([Workspace(system.root)], tmp_path / "ours.toml", None, None)
    assert not (tmp_path / "ours.toml").exists()
