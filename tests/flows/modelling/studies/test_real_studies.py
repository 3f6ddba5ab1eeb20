"""Ratios and studies on the real and simulated workspaces."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from flows.modelling.studies.indexes import INDEXES
from flows.settings.studies import EQUATION_37


def test_fdic_trailing_income_is_right_across_year_ends(fdic):
    # JPMorgan Chase Bank's year-to-date income, in millions, from its call reports:
    # 2019: 7,270, 16,103, 23,875, 31,339. 2020: 1,693, 3,679, 11,693, 21,032. 2021: 11,015.
    found = fdic.rows(
        "select net_income_ttm / 1e6 from fact_bank_ratios "
        "where bank_id = '628' and statement_date <= '2021-03-31' order by statement_date"
    )
    assert [income for (income,) in found] == [
        None,
        None,
        None,
        31_339,
        25_762,
        18_915,
        19_157,
        21_032,
        30_354,
    ]


def test_fdic_ratios_match_a_plain_calculation(fdic, shared_data):
    path = shared_data / "fdic-2019-2026/feeds/statements/call-reports.csv"
    reports = pd.read_csv(path, dtype={"bank_id": str}).sort_values(["bank_id", "period_end"])
    banks = reports["bank_id"]
    quarters = reports["net_income"].groupby([banks, reports["period_end"].str[:4]]).diff()
    quarters = quarters.fillna(reports["net_income"])
    roa = quarters.groupby(banks).transform(lambda x: x.rolling(4).sum()) / reports["total_assets"]
    roa_sd = roa.groupby(banks).transform(lambda x: x.rolling(20, min_periods=9).std())

    found = fdic.frame("from fact_bank_ratios order by bank_id, statement_date")
    np.testing.assert_allclose(found["npl_ratio"], reports["non_performing_loans"] / reports["gross_loans"])
    np.testing.assert_allclose(
        found["z_score"], (roa + reports["total_equity"] / reports["total_assets"]) / roa_sd
    )
    assert found.groupby("bank_id")["z_score"].count().gt(0).sum() == 15


def test_bank_period_shows_the_statement_that_was_public(accounts_only):
    shown = accounts_only.row(
        "select ratios_statement_date::text, z_score, npl_ratio, roa from bank_period "
        "where bank_id = 'B001' and frequency = 'year' and period_end = '2024-12-31'"
    )
    assert shown == accounts_only.row(
        "select statement_date::text, z_score, npl_ratio, roa from fact_bank_ratios "
        "where bank_id = 'B001' and statement_date = '2024-09-30'"
    )


def test_with_no_distances_the_regression_says_why(accounts_only):
    assert accounts_only.rows("select distinct status, reason from fact_determinants") == [
        ("too_few_observations", "the dependent variable has no values")
    ]


def test_pakistans_islamic_banks_are_compared_and_too_few_to_test(pakistan):
    tests = pakistan.frame(
        "from fact_group_tests where grouping = 'bank_type' and measure in ('dd', 'pd', 'var_99')"
    )
    assert len(tests) == 15
    assert set(zip(tests["first_group"], tests["second_group"], strict=True)) == {("conventional", "islamic")}
    assert tests[["first_mean", "second_mean", "riskier_group"]].notna().all(axis=None)
    assert set(tests["status"]) == {"too_few_banks"}
    assert tests["p_value"].isna().all()
    assert tests["reason"].str.endswith("islamic has 1").all()


def test_the_us_regression_runs_on_what_there_is(us):
    terms = us.frame("from fact_determinants where model = 'fixed_effects'").set_index("term")
    used = {"log_assets", "leverage_index", "market_risk_premium", "policy_rate"}
    assert terms["status"].to_dict() == {name: "ok" if name in used else "absent" for name in EQUATION_37}
    assert terms.loc["leverage_index", "estimate"] < 0 < terms.loc["market_risk_premium", "estimate"]
    assert us.rows("select distinct status from fact_determinant_tests") == [("ok",)]


def test_the_us_market_risk_premium_matches_a_plain_calculation(us, shared_data):
    feeds = shared_data / "us-2002-2019/feeds"
    macro, rates = (
        pd.read_csv(next((feeds / name).glob("*.csv")), parse_dates=["date"]) for name in ("macro", "rates")
    )
    index = macro[macro["series"] == "market_index"].set_index("date")["value"].resample("YE").last()
    premium = index.pct_change() - rates.set_index("date")["rate"].resample("YE").last().shift()
    found = us.row("select min, max from fact_determinant_variables where variable = 'market_risk_premium'")
    assert found == pytest.approx((premium.min(), premium.max()))


def test_a_failed_firm_leaves_the_studies_after_the_year_of_its_failure(us):
    assert (
        us.value("select max(label) from fact_group_stats where group_name = 'gse' and span = 'period'")
        == "2008"
    )
    assert us.value("select count(dd) from bank_period where bank_type = 'gse' and period_end > '2009-01-01'")


def test_unlisted_firms_are_studied_by_their_book_distance(unlisted):
    assert unlisted.rows("select distinct dependent from fact_determinants") == [("book_dd",)]
    assert unlisted.rows("select distinct measure from fact_group_stats order by 1") == [
        ("book_dd",),
        ("book_pd",),
        ("failure_probability",),
        ("npl_ratio",),
        ("z_score",),
    ]


def test_the_demo_runs_all_of_equation_37(demo):
    terms = demo.frame("from fact_determinants where term != 'constant'")
    assert terms.groupby("model")["term"].agg(set).tolist() == [set(EQUATION_37)] * 3
    assert terms["clustered_p_value"].notna().all()
    assert terms.loc[terms["is_preferred"], "model"].nunique() == 1
    assert demo.value("select status from fact_determinant_tests where test = 'mundlak'") == "ok"
    assert demo.value("select count(vif) from fact_determinant_variables") == 15
    assert demo.value("select count(*) from fact_determinant_correlations") == 16 * 15 // 2


@pytest.mark.parametrize("name", INDEXES)
def test_an_index_is_the_first_principal_component_of_the_published_ratios(demo, name):
    rows = demo.frame("from fact_bank_ratios join fact_bank_indexes using (bank_id, statement_date)")
    rows = rows.dropna(subset=name)
    ratios = rows[list(INDEXES[name])]
    component = np.linalg.svd(stats.zscore(ratios), full_matrices=False)[0][:, 0]
    assert abs(np.corrcoef(component, rows[name])[0, 1]) == pytest.approx(1)

    parts = demo.frame(f"from fact_index_loadings where index_name = '{name}'").set_index("ratio")
    np.testing.assert_allclose(
        ((ratios - parts["mean"]) / parts["sd"]) @ parts["weight"], rows[name], atol=1e-9
    )
    assert parts.loc[INDEXES[name][0], "loading"] > 0


def test_group_figures_can_be_reproduced_from_bank_period(demo):
    rows = demo.frame(
        "select bank_id, bank_period.bank_type, year(period_end) as year, dd "
        "from bank_period join dim_bank using (bank_id) "
        "where frequency = 'year' and is_complete and dd_method != 'book' and dd is not null "
        "and (failed_on is null or year(period_end) <= year(failed_on))"
    )
    expected = rows.groupby(["bank_type", "year"])["dd"].agg(["count", "mean", "std", "min", "max"])
    found = demo.frame(
        "select n_obs, mean, sd, min, max from fact_group_stats "
        "where grouping = 'bank_type' and measure = 'dd' and span = 'period' order by group_name, label"
    )
    np.testing.assert_allclose(found, expected)

    welch = stats.ttest_ind(*(group for _, group in rows.groupby("bank_type")["dd"]), equal_var=False)
    *figures, caveat = demo.row(
        "select statistic, p_value, caveat from fact_group_tests "
        "where grouping = 'bank_type' and measure = 'dd' and test = 'welch_t'"
    )
    assert figures == pytest.approx([welch.statistic, welch.pvalue])
    assert "independent" in caveat
