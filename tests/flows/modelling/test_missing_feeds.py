"""A method whose feed a bank lacks passes through no model, and still has its status rows."""

from contextlib import closing

import numpy as np
import pytest

from flows.warehouse.database import connect
from riskmodels.credit import METHODS, BankInputs, CreditOptions, Input
from tests.workspaces import Folder, random_prices

LAST = "frequency = 'month' and period_end = '2019-09-30'"


def create(root, settings=""):
    folder = Folder(root).configure(
        'market_risk.methods = ["ewma"]\nspreads.maturities = [1, 2]\n' + settings
    )
    folder.write("prices/a.csv", random_prices("LISTED", n_days=190))
    folder.write(
        "statements/a.csv",
        "bank_id,period_end,total_assets,total_liabilities,short_term_liabilities\n"
        "UNLISTED,2019-03-31,100,90,60\nQUOTED,2019-03-31,100,90,60\n",
    )
    folder.write("cds/a.csv", "bank_id,date,spread_bp\nQUOTED,2019-09-20,150\n")
    folder.write("rates/a.csv", "currency,date,rate\nUSD,2019-01-01,0.03\n")
    return folder


@pytest.fixture(scope="module")
def mixed(run_once):
    return run_once("missing feeds", create)


def test_nothing_is_computed_or_stored_for_them(mixed):
    with closing(connect(mixed.root / "warehouse.duckdb", read_only=True)) as warehouse:
        query = "select distinct model, part from model.ledger where subject = ?"
        assert set(warehouse.execute(query, ["UNLISTED"]).fetchall()) == {
            ("default_risk", "book"),
            ("stress", "book"),
            *(("credit_spreads", method) for method in ("book", "vasicek", "first_passage")),
        }
        assert ("default_risk", "book") not in warehouse.execute(query, ["LISTED"]).fetchall()
        for table in ("default_risk", "credit_spreads", "spread_fits", "systemic_risk"):
            stored = f"select count(*) from model.{table} where status = 'no_prices'"
            assert warehouse.execute(stored).fetchall() == [(0,)], table


@pytest.mark.parametrize("name", [name for name in METHODS if Input.EQUITY in METHODS[name].needs])
def test_an_unlisted_banks_row_has_the_default_point_and_rate_that_its_method_would_give(mixed, name):
    known = {"total_liabilities": 90, "short_term_liabilities": 60, "long_term_liabilities": 30}
    known |= {"rate": 0.03 if Input.RATE in METHODS[name].needs else np.nan, "equity_value": np.nan}
    bank = BankInputs(
        **{key: np.array([float(value)]) for key, value in known.items()}, recent_returns=np.empty((1, 0))
    )
    risk = METHODS[name].estimate(bank, CreditOptions())
    assert mixed.row(
        f"""select default_point, coalesce(rate, -1), status from fact_default_risk
        where bank_id = 'UNLISTED' and method = '{name}' and {LAST}"""
    ) == (risk.default_point[0], np.nan_to_num(risk.rate[0], nan=-1), "no_prices")


def spread_statuses(folder, bank):
    rows = f"fact_credit_spread where bank_id = '{bank}' and {LAST}"
    counts = folder.rows(f"select method, status, count(*) from {rows} group by all")
    return {method: (status, n_rows) for method, status, n_rows in counts}


def test_every_spread_and_maturity_has_its_row(mixed):
    unlisted = {
        "merton": ("no_prices", 2),
        **dict.fromkeys(("book", "vasicek", "first_passage"), ("insufficient_history", 2)),
        "reduced_form": ("no_cds", 2),
        "calibrated": ("no_prices", 1),
        "implied": ("ok", 1),
    }
    assert spread_statuses(mixed, "UNLISTED") == unlisted
    assert spread_statuses(mixed, "QUOTED") == unlisted | {"reduced_form": ("ok", 2)}
    assert spread_statuses(mixed, "LISTED")["book"] == ("no_statement", 2)


@pytest.mark.slow
def test_without_the_book_method_an_unlisted_bank_has_a_reason_everywhere(tmp_path):
    folder = create(tmp_path, 'default_risk.methods = ["merton"]').only().run()
    statuses = spread_statuses(folder, "UNLISTED")
    assert statuses.pop("implied") == ("ok", 1)
    assert {status for status, _ in statuses.values()} == {"no_prices", "no_cds"}
    assert len(statuses) == 5
    for mart in (
        "bank_period",
        "fact_stress",
        "fact_spread_fit",
        "fact_systemic_risk",
        "fact_sector_contribution",
    ):
        statuses = folder.rows(f"select distinct status from {mart} where bank_id = 'UNLISTED' and {LAST}")
        assert statuses == [("no_prices",)], mart
