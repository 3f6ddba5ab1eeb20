"""Mergers, groups, branches and coverage. Each expected sum is that of the given rows."""

import pytest

from tests.sql.given import statement

QUARTERS = ("2022-09-30", "2023-03-31", "2023-06-30", "2023-09-30", "2023-12-31")


def banks(rules, sizes, **listed):
    """Each bank has assets for the first few of the quarters."""
    rows = [
        statement(day, None, assets + n / 100, assets / 10, bank_id=bank)
        for bank, series in sizes.items()
        for n, (day, assets) in enumerate(zip(QUARTERS, map(float, series), strict=False))
    ]
    rules.given("screened.banks", *({"bank_id": bank} | listed.get(bank, {}) for bank in sizes))
    rules.given("screened.known_banks", *({"alias": bank, "bank_id": bank} for bank in sizes))
    return rules.given("screened.statements", *rows)


def sector(rules, period_end):
    where = f"period_end = '{period_end}' and scenario = 'adverse'"
    assets, share, flags = rules.row(
        "mart.fact_sector_capital_stress", "total_assets, assets_share, flags", where
    )
    kinds = {"incomplete_sector", "members_changed"}
    return round(assets), round(share, 2), sorted(kinds.intersection((flags or "").split(",")))


MERGING = {"A": (100, 100, 100, 400, 400), "B": (300, 300, 300), "C": (100,) * 5}


def test_a_merger_on_record_leaves_the_sector_whole_and_the_acquirer_unquestioned(rules):
    banks(rules, MERGING, B={"closed_on": "2023-07-01", "merged_into": "A"})
    assert [sector(rules, day) for day in QUARTERS[2:]] == [(500, 1, [])] * 3
    assert rules.rows("core.statement_flags", "flags") == []
    growth = rules.row("risk.failure_inputs", "asset_growth", "bank_id = 'A' and period_end = '2023-12-31'")
    assert growth == pytest.approx(0, abs=1e-3)


def test_without_its_record_the_leap_is_questioned_and_the_change_is_flagged(rules):
    banks(rules, MERGING, B={"closed_on": "2023-07-01"})
    assert [sector(rules, day) for day in QUARTERS[3:]] == [(200, 1, ["members_changed"]), (500, 1, [])]
    assert ("A", "total_assets") in rules.rows("core.return_checks", "bank_id, item")


def test_an_acquirers_past_has_the_banks_that_its_own_acquisition_took_over(rules):
    sizes = {"A": (100, 100, 100, 400), "B": (200, 300, 300), "C": (100,)}
    banks(
        rules,
        sizes,
        B={"closed_on": "2023-07-01", "merged_into": "A"},
        C={"closed_on": "2023-01-01", "merged_into": "B"},
    )
    assert rules.row("core.earlier_years", "round(assets)", "bank_id = 'A'") == 400
    assert rules.rows("core.mergers", "absorbed_id, since", "bank_id = 'A'") == [
        ("B", "2023-07-01"),
        ("C", "2023-07-01"),
    ]
    assert rules.rows(
        "core.absorbed_pasts", "total_assets", "bank_id = 'A' and past_date = '2022-09-30'"
    ) == [100, 200]


@pytest.mark.parametrize(("scope", "assets"), [("group", 600), ("solo", 1300)])
def test_a_group_counts_once_unless_the_statements_are_each_banks_own(rules, scope, assets):
    rules.settings(statements={"scope": scope})
    sizes = {"TOP": (500,) * 5, "MIDDLE": (400,) * 5, "LOW": (300,) * 5, "OTHER": (100,) * 5}
    banks(rules, sizes, MIDDLE={"parent_id": "TOP"}, LOW={"parent_id": "MIDDLE"})
    assert sector(rules, "2023-12-31") == (assets, 1, [])
    assert rules.rows("core.bank_parents", "parent_id", "bank_id = 'LOW'") == ["MIDDLE", "TOP"]


def test_a_link_that_cannot_be_used_is_a_finding_and_a_circle_leaves_no_bank_out(rules):
    sizes = dict.fromkeys("ABCD", (100,) * 5)
    banks(
        rules, sizes, A={"parent_id": "B"}, B={"parent_id": "A"}, C={"parent_id": "X"}, D={"merged_into": "A"}
    )
    assert rules.rows("core.feed_findings", "bank_id", "finding = 'unusable_link'") == ["C", "D"]
    assert rules.rows("core.bank_links", "named_as", "is_unknown") == ["X"]
    assert sector(rules, "2023-12-31")[0] == 400


def test_a_large_bank_that_stops_reporting_lowers_the_coverage(rules):
    banks(rules, {"A": (380,) * 3, "B": (320,) * 5, "C": (300,) * 5})
    assert sector(rules, "2024-03-31")[:2] == (620, 0.62)
    assert rules.row("core.sectors", "n_expected, round(expected_assets)", "period_end = '2024-03-31'") == (
        3,
        1000,
    )
    found = rules.row(
        "mart.fact_sector_soundness",
        "statement_date, round(assets_share, 2), flags",
        "period_end = '2024-03-31'",
    )
    assert found[:2] == ("2023-12-31", 0.62)
    assert "incomplete_sector" in found[2]


@pytest.mark.parametrize(("counts", "assets"), [(True, 400), (False, 100)])
def test_a_rescued_bank_counts_again_once_it_reports(rules, counts, assets):
    rules.settings(sector={"counts_rescued_banks": counts})
    banks(rules, {"A": (300,) * 5, "B": (100,) * 5}, A={"failed_on": "2023-04-15"})
    assert sector(rules, "2023-06-30") == (100, 1, ["members_changed"])
    assert sector(rules, "2023-12-31")[0] == assets


def test_a_branch_with_no_equity_has_no_capital_ratio_probability_or_alert_and_is_in_the_sector(rules):
    rules.given("screened.banks", {"bank_id": "A", "is_branch": "Yes"}, {"bank_id": "B"})
    rules.given("screened.statements", *(statement("2023-12-31", equity=1.0, bank_id=bank) for bank in "AB"))
    assert rules.rows("core.capital", "bank_id, status, is_in_sector") == [
        ("A", "branch_without_capital", True),
        ("B", "ok", True),
    ]
    assert rules.rows("core.branch_statements", "bank_id") == ["A"]
    assert rules.row("risk.failure_risk", "status", "bank_id = 'A'") == "branch_without_capital"
    assert set(rules.rows("risk.alerts", "bank_id", "kind = 'risk'")) == {"B"}


def test_the_imfs_indicators_use_average_balances_income_before_tax_and_regulatory_capital(rules):
    items = {
        "net_income": 9.0,
        "pre_tax_income": 12.0,
        "period_months": 12,
        "tier1_capital": 90.0,
        "tier2_capital": 10.0,
    }
    loans = {"gross_loans": 500.0, "non_performing_loans": 50.0, "loan_loss_allowance": 30.0}
    rules.given(
        "screened.statements",
        statement("2022-12-31", None, 900.0, 80.0),
        statement("2023-12-31", None, 1100.0, **items | loans),
    )
    found = dict(rules.rows("mart.fact_sector_soundness", "indicator, value", "period_end = '2024-03-31'"))
    assert found["pre_tax_return_on_average_assets"] == pytest.approx(12 / 1000)
    assert found["return_on_average_equity"] == pytest.approx(9 / 90)
    assert found["net_npl_to_capital"] == pytest.approx(20 / 100)
