"""The stress test of the balance sheet and the sector's sums, against hand calculations."""

from math import exp

import pandas as pd
import pytest

from flows.settings import Settings
from tests.workspaces import Folder, assert_same_figures

SETTINGS = """
periods.frequencies = ["quarter"]
capital.minimum_ratio_by_country = { aa = 0.1 }
capital.minimum_leverage_ratio_by_country = { BB = 0.05 }
[stress.scenarios]
all = { npl_rise = 0.1, rate_shift = 0.02, sovereign_haircut = 0.25 }
rates = { rate_shift = 0.025 }
cut = { rate_shift = -0.01 }
"it's prudent" = { rate_shift = -0.01, npl_rise = 0.1, counts_gains = false }
"""
MARTS = ("fact_capital_stress", "fact_sector_capital_stress", "fact_sector_soundness")
FULL = {
    "total_assets": 200,
    "total_equity": 16,
    "tier1_capital": 12,
    "tier2_capital": 3,
    "risk_weighted_assets": 100,
    "gross_loans": 110,
    "non_performing_loans": 10,
    "loan_loss_allowance": 6,
    "investments": 50,
    "cash": 20,
    "fixed_rate_assets": 80,
    "fixed_rate_duration": 2.5,
    "government_securities": 20,
    "unrealised_losses": 1,
    "deposits": 150,
    "uninsured_deposits": 60,
}
LEVERAGE_SHORTFALL = 0.03 * 195 - (12 - 14.901646)
INCOME = {
    "period_months": 12,
    "net_income": 2,
    "interest_income": 10,
    "interest_expense": 4,
    "non_interest_income": 2,
    "non_interest_expense": 5,
}
TOTALS = {"total_assets": 200, "total_equity": 16}
# By bank: its country, its currency and its items. Country SS holds the banks whose sums are checked.
BANKS = {
    "full": ("AA", "AAD", FULL),
    "no_tier2": ("AA", "AAD", FULL | {"tier2_capital": None}),
    "cet1": ("AA", "AAD", FULL | {"tier1_capital": None, "cet1_capital": 11}),
    "zero_rwa": ("BB", "AAD", FULL | {"risk_weighted_assets": 0}),
    "small_rwa": ("AA", "AAD", FULL | {"risk_weighted_assets": 4}),
    "short": ("AA", "AAD", FULL | {"tier1_capital": -5, "total_equity": -1}),
    "at_minimum": (
        "AA",
        "AAD",
        TOTALS | {"tier1_capital": 7.7, "risk_weighted_assets": 77, "investments": 0},
    ),
    "slip": ("AA", "AAD", FULL | {"risk_weighted_assets": 100_000}),
    "endless": ("AA", "AAD", FULL | {"fixed_rate_duration": 1e9}),
    "gain": ("AA", "AAD", FULL | {"unrealised_losses": -2}),
    "islamic": ("AA", "AAD", FULL | {"investment_accounts": 90}),
    "plain": ("CC", "AAD", TOTALS | {"gross_loans": 100, "investments": 50, "deposits": 160}),
    "totals": ("DD", "AAD", TOTALS),
    "thin_totals": ("CC", "AAD", TOTALS | {"total_equity": 4}),
    "run": (
        "CC",
        "AAD",
        {"total_assets": 209, "total_equity": 15, "tier1_capital": 14.6, "uninsured_deposits": 166}
        | {"fixed_rate_assets": 191, "fixed_rate_duration": 4.2},
    ),
    "no_equity": ("CC", "AAD", {"total_assets": 200, "total_liabilities": 200, "gross_loans": 100}),
    "s_full": ("SS", "SSD", FULL | INCOME),
    "s_strong": (
        "SS",
        "SSD",
        {"total_assets": 600, "total_equity": 90, "gross_loans": 300, "tier1_capital": 80},
    ),
    "s_failed": ("SS", "SSD", FULL),
    "s_euro": ("SS", "EUR", FULL),
}


def statements(bank_id, items, *dates):
    return [{"bank_id": bank_id, "period_end": date, **items} for date in dates]


def workspace(root):
    banks = pd.DataFrame(
        [(bank, country, currency) for bank, (country, currency, _) in BANKS.items()]
        + [("s_overdue", "SS", "SSD"), ("stale", "AA", "AAD")],
        columns=["bank_id", "country", "currency"],
    )
    banks.loc[banks["bank_id"] == "s_failed", "failed_on"] = "2023-02-01"
    rows = [row for bank, (*_, items) in BANKS.items() for row in statements(bank, items, "2022-12-31")]
    rows += statements("s_overdue", FULL, "2022-06-30", "2022-09-30")
    rows += statements("stale", FULL, "2021-06-30")
    # This one takes the as-of date past the end of March.
    rows += statements("full", FULL, "2023-03-31")
    folder = Folder(root).configure(SETTINGS).write_feeds({"banks": banks, "statements": pd.DataFrame(rows)})
    return folder.unchecked().only(*MARTS, models=[])


@pytest.fixture(scope="module")
def published(run_once):
    return run_once("capital", workspace)


@pytest.fixture(scope="module")
def stressed(published):
    rows = published.frame("from fact_capital_stress where period_end = '2023-03-31'")
    rows["flags"] = [set(flags.split(",")) - {""} for flags in rows["flags"].fillna("")]
    by_key = rows.rename(columns={"flags": "caveats"}).set_index(["bank_id", "scenario"])
    return lambda bank, scenario="all": by_key.loc[(bank, scenario)]


def test_each_figure_of_a_bank_with_every_item(stressed):
    row = stressed("full")
    assert (row.status, row.caveats, row.capital_basis) == ("ok", set(), "risk_weighted")
    assert (row.capital_ratio, row.minimum_ratio) == (0.15, 0.1)
    assert row.credit_loss == pytest.approx(0.5 * 0.1 * 100)
    assert row.rate_loss == pytest.approx(3.901646)  # 80 (1 - e^-0.05)
    assert (row.sovereign_loss, row.unrealised_loss) == (5, 1)
    assert row.stressed_capital_ratio == pytest.approx(0.098354 / 95, rel=1e-5)  # 15 - 5 - 3.901646 - 5 - 1
    assert row.shortfall == pytest.approx(9.5 - 0.098354)
    assert row.breaking_npl_ratio == pytest.approx(0.111111, rel=1e-5)  # (15 - 10) / (0.5 x 0.9) of 100
    share_lost = 9.901646 / 200
    assert row.run_to_insolvency == pytest.approx(12 * (1 - share_lost) / share_lost / 60)


def test_the_breaking_point_takes_a_bank_exactly_to_its_minimum(stressed):
    loss = 0.5 * stressed("no_tier2").breaking_npl_ratio * 100
    assert (12 - loss) / (100 - loss) == pytest.approx(0.1)


def test_a_bank_of_long_bonds_and_uninsured_deposits_cannot_survive_a_run(stressed):
    row = stressed("run", "rates")
    assert row.rate_loss == pytest.approx(191 * (1 - exp(-0.105)))
    assert row.run_to_insolvency == pytest.approx(0.87759, rel=1e-4)  # 14.6 (209 / 19.03802 - 1) / 166


@pytest.mark.parametrize(
    ("bank", "ratio", "minimum", "caveats"),
    [
        ("no_tier2", 0.12, 0.1, {"no_tier2"}),
        ("cet1", 0.14, 0.1, {"cet1_for_tier1"}),
        ("zero_rwa", 0.08, 0.05, {"leverage_basis"}),
        ("slip", 0.00015, 0.1, {"implausible_item", "below_minimum"}),
        ("endless", 0.15, 0.1, {"implausible_item"}),
        ("islamic", 0.15, 0.1, {"investment_accounts_protected"}),
        ("s_failed", 0.15, 0.08, {"after_failure"}),
        ("s_overdue", 0.15, 0.08, {"overdue_statement"}),
    ],
)
def test_the_ratio_uses_what_a_bank_reports_and_says_so(stressed, bank, ratio, minimum, caveats):
    row = stressed(bank)
    assert (row.capital_ratio, row.minimum_ratio) == pytest.approx((ratio, minimum))
    assert row.caveats >= caveats
    assert not row.caveats & ({"no_tier2", "leverage_basis", "below_minimum", "overdue_statement"} - caveats)


def test_a_plain_balance_sheet_is_stressed_on_flagged_assumptions(stressed):
    row = stressed("plain")
    rate_loss = 50 * (1 - exp(-3 * 0.02))
    assert row.stressed_capital_ratio == pytest.approx((16 - 5 - rate_loss) / 195)
    assert row.shortfall == 0
    assert row.breaking_npl_ratio == pytest.approx((16 - 6) / (0.5 * 0.97) / 100)
    assert row.run_to_insolvency == pytest.approx(16 * (200 / rate_loss - 1) / 160)
    assert pd.isna(row.sovereign_loss)
    assert row.caveats == {
        *("leverage_basis", "no_npl", "securities_only", "assumed_duration", "no_government_securities"),
        *("assumed_uninsured_deposits", "equity_for_tier1"),
    }


def test_a_bank_with_nothing_to_shock_passes_no_test_but_can_fail_one(stressed):
    row = stressed("totals")
    assert row.capital_ratio == 0.08
    assert row[["credit_loss", "stressed_capital_ratio", "shortfall", "breaking_npl_ratio"]].isna().all()
    assert "not_stressed" in row.caveats
    assert stressed("thin_totals").shortfall == pytest.approx(0.03 * 200 - 4)


def test_a_bank_below_its_minimum_breaks_at_once(stressed):
    row = stressed("short")
    assert (row.breaking_npl_ratio, row.run_to_insolvency) == (0, 0)
    assert row.shortfall == pytest.approx(9.5 + 2 + 14.901646)
    assert row.caveats >= {"below_minimum", "negative_equity"}


def test_a_bank_at_its_minimum_is_not_below_it(stressed):
    row = stressed("at_minimum", "rates")
    assert row.shortfall == 0
    assert "below_minimum" not in row.caveats


def test_a_loss_beyond_all_risk_weighted_assets_leaves_no_ratio(stressed):
    row = stressed("small_rwa")
    assert pd.isna(row.stressed_capital_ratio)
    assert row.caveats == {"loss_exceeds_base"}
    # The leverage minimum still holds.
    assert row.shortfall == pytest.approx(LEVERAGE_SHORTFALL)


def test_gains_count_only_where_the_scenario_lets_them(stressed):
    counted, prudent = stressed("gain", "cut"), stressed("gain", "it's prudent")
    assert counted.stressed_capital_ratio == pytest.approx((15 + 2 + 80 * (exp(0.025) - 1)) / 100)
    assert counted.caveats == {"counts_gain"}
    assert pd.isna(counted.run_to_insolvency)
    assert (prudent.rate_loss, prudent.unrealised_loss) == (0, 0)
    assert prudent.stressed_capital_ratio == pytest.approx(10 / 95)


def test_a_statement_counts_from_its_publication_until_it_is_stale(published, stressed):
    assert published.rows(
        "select min(period_end)::varchar from fact_capital_stress where bank_id = 'full'"
    ) == [("2023-03-31",)]
    assert stressed("stale").status == "stale_statement"


def test_a_statement_that_cannot_be_used_gives_no_figures(stressed):
    assert stressed("no_equity").status == "liabilities_include_equity"
    for bank in ("stale", "no_equity"):
        assert stressed(bank)[["capital_ratio", "credit_loss", "shortfall"]].isna().all()


def test_a_doubt_about_a_statement_reaches_its_stress_and_its_sector(folder):
    slipped = {name: value * 1000 for name, value in FULL.items() if name != "fixed_rate_duration"}
    rows = statements("A", FULL, "2022-06-30", "2022-09-30") + statements("A", slipped, "2022-12-31")
    folder.configure(SETTINGS).write("statements/a.csv", pd.DataFrame(rows))
    folder.unchecked().only(*MARTS, models=[]).run()
    for mart in MARTS:
        assert folder.rows(
            f"select distinct period_end::varchar from {mart} where contains(flags, 'statement_jump')"
        ) == [("2023-03-31",)]


def test_an_indicator_sums_the_banks_that_report_both_its_terms(published):
    rows = published.frame(
        "from fact_sector_soundness where country = 'SS' and currency = 'SSD' and period_end = '2023-03-31'"
    ).set_index("indicator")
    assert rows["value"].to_dict() == pytest.approx(
        {
            "capital_adequacy_ratio": 0.15,
            "tier1_ratio": 0.12,
            "equity_to_assets": 106 / 800,
            "tier1_to_assets": 92 / 800,
            "npl_ratio": 10 / 110,
            "net_npl_to_capital": 4 / 15,
            "interest_margin_to_gross_income": 6 / 8,
            "net_npl_to_equity": 4 / 16,
            "provisions_to_npl": 0.6,
            "roa": 0.01,
            "roe": 2 / 16,
            "net_interest_margin": 0.03,
            "cost_to_income": 5 / 8,
            "cash_to_assets": 0.1,
            "liquid_assets_to_assets": 0.35,
            "loans_to_deposits": 110 / 150,
            "uninsured_to_deposits": 0.4,
        }
    )
    coverage = rows.loc[["equity_to_assets", "npl_ratio"], ["n_banks", "assets_share"]]
    # The overdue bank, with 200 of the 1,000, is still part of the sector.
    assert coverage.to_numpy().tolist() == [[2, 0.8], [1, 0.2]]


def test_the_shortfall_adds_up_within_a_currency_without_failed_and_overdue_banks(published):
    shortfall = LEVERAGE_SHORTFALL
    sectors = published.rows(
        "select n_banks, n_left_out, n_breaching, breaching_assets_share, credit_loss, shortfall"
        " from fact_sector_capital_stress where country = 'SS' and period_end = '2023-03-31'"
        " and scenario = 'all' order by currency"
    )
    assert sectors == [
        pytest.approx((1, 0, 1, 1, 5, shortfall)),
        pytest.approx((2, 1, 1, 0.25, 20, shortfall)),
    ]
    assert published.rows(
        "select distinct status, shortfall from fact_sector_capital_stress where country = 'DD'"
    ) == [("not_stressed", None)]


def test_a_late_correction_of_one_item_reaches_the_patched_marts(tmp_path):
    dates = pd.date_range("2015-03-31", "2022-12-31", freq="QE")
    history = pd.DataFrame(statements("A", FULL, *dates))
    correction = pd.DataFrame(
        statements("A", FULL | {"government_securities": 30, "cash": 5}, pd.Timestamp("2022-09-30"))
    )
    patched, whole = (
        Folder(tmp_path / name).configure(SETTINGS).unchecked().only(*MARTS, models=[]) for name in "ab"
    )
    patched.write("statements/a.csv", history)
    patched.run().write("statements/b.csv", correction)
    whole.write("statements/a.csv", history)
    whole.write("statements/b.csv", correction)
    assert_same_figures(patched.run().figures(), whole.run().figures())


@pytest.mark.parametrize(
    "capital",
    [{"minimum_ratio": 8}, {"minimum_ratio_by_country": {"PK": 11.5}}, {"provision_rate": 0}],
)
def test_a_minimum_in_percent_or_a_provision_of_nothing_is_refused(capital):
    with pytest.raises(ValueError, match=r"less than 1|greater than 0"):
        Settings.model_validate({"capital": capital})
