"""Each audit can fail, and a failed audit publishes nothing."""

import shutil
from contextlib import closing

import pytest

from expectations.audit import Audit, content_audits
from flows.common.marts import marts as all_marts
from flows.publish import audit
from flows.warehouse.database import Database, connect
from tests.workspaces import random_prices

DAMAGE = {
    "bank_period_key_is_unique": "insert into mart.bank_period from mart.bank_period limit 1",
    "bank_period_has_no_blank_key_nan_or_infinity": "update mart.bank_period set dd = 'nan' where rank = 1",
    "fact_return_stats_has_no_blank_key_nan_or_infinity": "update mart.fact_return_stats set status = null",
    "bank_period_banks_are_known": "delete from mart.dim_bank where failed_on is not null",
    "bank_period_periods_are_known": "delete from mart.dim_period where label = '2020'",
    "backtests_are_in_range": "update mart.fact_var_backtest set n_days = 0 where zone = 'red'",
    "default_risk_has_figures_or_a_reason": "update mart.fact_default_risk set dd = 0 where status <> 'ok'",
    "capital_stress_has_figures_or_a_reason": "update mart.fact_capital_stress set shortfall = -1",
    "failure_drivers_add_up": "delete from mart.fact_failure_drivers where driver = 'own_failures'",
    "failure_risk_has_figures_or_a_reason": "update mart.fact_failure_risk set upper = probability / 2",
    "nothing_looks_ahead": "update mart.fact_default_risk set statement_date = period_end + 1",
    "projected_capital_adds_up": "update mart.fact_projection set credit_loss = 2 * credit_loss",
    "row_counts_add_up": "delete from mart.quarantine",
    "sector_contributions_add_up": "delete from model.sector_contributions where bank_id = 'B001'",
    "sector_risk_has_figures_or_a_reason": "update mart.fact_sector_risk set gaussian_es = 2 * liabilities",
    "spreads_have_figures_or_a_reason": "update mart.fact_credit_spread set spread_bp = -1 where pd > 0.5",
    "var_has_figures_or_a_reason": "update mart.fact_var_daily set es = var / 2 where date = '2020-01-02'",
    "var_rises_with_confidence": "update mart.fact_market_risk set var = var / 10 where confidence = 0.99",
}


@pytest.fixture(scope="module")
def marts(demo, tmp_path_factory):
    copy = shutil.copy(demo.root / "published/marts.duckdb", tmp_path_factory.mktemp("audits"))
    with closing(connect(copy)) as connection:
        connection.execute(
            """create schema model;
            create table model.sector_risk as from mart.fact_sector_risk;
            create table model.sector_contributions as from mart.fact_sector_contribution"""
        )
        connection.execute("create schema new_rows")
        for mart in all_marts():
            connection.execute(f"create view new_rows.{mart.name} as from {mart.table}")
        yield Database(connection)


@pytest.mark.parametrize("name", DAMAGE)
def test_an_audit_passes_sound_marts_and_fails_damaged_ones(marts, name):
    (offending_rows,) = (one.offending_rows for one in audit.all_audits(marts) if one.name == name)
    count = f"select count(*) from (\n{offending_rows}\n)"
    assert marts.value(count) == 0
    marts.connection.begin()
    try:
        marts.execute(DAMAGE[name])
        assert marts.value(count) > 0
    finally:
        marts.connection.rollback()


def test_a_macro_value_that_was_not_yet_public_is_look_ahead(marts):
    (looks_ahead,) = (one for one in content_audits() if one.name == "nothing_looks_ahead")
    marts.connection.begin()
    try:
        marts.execute("update mart.input_macro set published_on = '2099-01-01' where series = 'policy_rate'")
        assert {row["method"] for row in marts.rows(looks_ahead.offending_rows)} == {"policy_rate"}
    finally:
        marts.connection.rollback()


def test_every_audit_file_is_damaged_above():
    assert {one.name for one in content_audits()} <= set(DAMAGE)


def test_a_failed_audit_leaves_the_publication_standing(folder, monkeypatch):
    folder.write("prices/a.csv", random_prices(n_days=5))
    published = folder.run().published_bytes()
    monkeypatch.setattr(
        audit, "content_audits", lambda: [Audit("no_banks", "select bank_id from mart.dim_bank")]
    )
    with pytest.raises(audit.AuditError, match="The audit no_banks failed, for example at bank_id A"):
        folder.run()
    assert folder.published_bytes() == published
