"""Stored spreads, stress and sector figures follow their inputs, and nothing else."""

import pandas as pd
import pytest

from flows.modelling.registry import MODELS
from flows.sample import Scenario, simulate
from tests.workspaces import Folder, assert_same_figures, without_bad_prices

SETTINGS = """
default_risk.methods = ["merton", "merton_zero_rate", "book"]
market_risk.methods = ["historical"]
spreads.maturities = [1, 5]
"""
MARTS = (
    *("fact_credit_spread", "fact_spread_fit", "fact_stress", "fact_model_validation"),
    *("fact_sector_risk", "fact_sector_contribution", "fact_systemic_risk"),
)
CUT = "2024-08-14"


@pytest.fixture(scope="module")
def feeds():
    return without_bad_prices(simulate(Scenario(n_banks=10, years=4)).feeds)


@pytest.fixture(scope="module")
def full(feeds, run_once):
    return run_once(
        "sector", lambda root: Folder(root).configure(SETTINGS).write_feeds(feeds).unchecked().only(*MARTS)
    )


@pytest.fixture
def again(full, tmp_path):
    """A copy of the full run, to change."""
    return Folder.copy_of(full.root, tmp_path / "again").unchecked().only(*MARTS)


def scaled(rows, column, factor, condition):
    changed = rows.query(condition)
    assert len(changed)
    return changed.assign(**{column: changed[column] * factor})


@pytest.mark.slow
def test_calibrated_ignores_a_banks_own_quotes_and_later_ones(feeds, full, again):
    again.only("fact_credit_spread", models=["default_risk", "credit_spreads"])
    bank = feeds["cds"]["bank_id"].iloc[-1]
    again.write("cds/new.csv", scaled(feeds["cds"], "spread_bp", 3, f"bank_id == '{bank}'"))
    spreads = "from fact_credit_spread where method = 'calibrated' and status = 'ok' order by all"
    before, after = full.frame(spreads), again.run().frame(spreads)
    is_own = before["bank_id"] == bank
    assert is_own.sum() > 40
    pd.testing.assert_frame_equal(after[is_own], before[is_own], check_exact=True)
    assert (after["spread_bp"] != before["spread_bp"]).any()

    again.write("cds/newer.csv", scaled(feeds["cds"], "spread_bp", 9, f"date > '{CUT}'"))
    latest = again.run().frame(spreads)
    is_past = after["period_end"] <= CUT
    pd.testing.assert_frame_equal(latest[is_past], after[is_past], check_exact=True)
    assert (latest["spread_bp"] / after["spread_bp"])[~is_past].median() > 2


@pytest.mark.slow
def test_corrections_and_new_settings_reach_everything_that_reads_them(feeds, again, tmp_path):
    bank, other = feeds["prices"]["bank_id"].unique()[:2]
    # Far enough apart that no correction's window hides another's.
    corrections = {
        "macro": scaled(
            feeds["macro"], "value", 0.9, "series == 'market_index' and '2022-05-10' < date < '2022-05-20'"
        ),
        "prices": scaled(
            feeds["prices"], "close", 0.8, f"bank_id == '{bank}' and '2024-01-10' <= date < '2024-01-11'"
        ),
        "rates": scaled(feeds["rates"], "rate", 1.5, "'2023-01-01' <= date < '2023-02-01'"),
        "cds": scaled(feeds["cds"], "spread_bp", 2, "'2022-09-01' < date < '2022-10-01'"),
        "banks": feeds["banks"].query(f"bank_id == '{other}'").assign(failed_on="2025-09-03"),
    }
    settings = SETTINGS + "spreads.first_passage_grace_years = 0.5\nstress.scenarios.mine.equity_fall = 0.1\n"
    for name, rows in corrections.items():
        again.write(f"{name}/z.csv", rows)
    again.configure(settings).run()
    fresh = Folder.copy_of(again.root, tmp_path / "fresh").unchecked().only(*MARTS)
    # Loads stay, so that the same rows win; the models' results and their ledger go.
    fresh.backfill("2000-01-01", "2030-01-01", force=True)
    assert_same_figures(again.figures(), fresh.figures())
    assert again.rows("select distinct scenario from fact_stress") == [("mine",)]


@pytest.mark.slow
def test_a_second_run_computes_nothing_though_a_file_has_been_copied(again):
    again.write("prices/copy.csv", (again.root / "feeds/prices/all.csv").read_bytes())
    assert again.only("runs").run().units_computed() == {model.name: 0 for model in MODELS}


def test_currencies_are_never_added_and_a_bank_needs_no_country(feeds, tmp_path):
    banks = feeds["banks"].assign(country=None)
    folder = Folder(tmp_path).configure(SETTINGS + 'periods.frequencies = ["year"]')
    folder.write_feeds(feeds | {"banks": banks}).unchecked().only(
        *("fact_sector_risk", "fact_systemic_risk", "fact_default_risk", "dim_bank"),
        models=["default_risk", "sector_risk"],
    ).run()
    sectors = folder.frame("from fact_sector_risk where frequency = 'year' and period_end = '2025-12-31'")
    assert sorted(sectors["currency"]) == sorted(banks["currency"].unique())
    assert len(sectors) == 2
    assert set(sectors["country"]) == {"unknown"}
    for sector in sectors.itertuples():
        assert sector.liabilities == pytest.approx(
            folder.value(
                "select sum(default_point) from fact_default_risk join dim_bank using (bank_id)"
                " where method = 'merton' and status = 'ok' and frequency = 'year'"
                f" and period_end = '2025-12-31' and currency = '{sector.currency}'"
            )
        )
    assert folder.rows("select distinct benchmark from fact_systemic_risk where status = 'ok'") == [
        ("sector",)
    ]
