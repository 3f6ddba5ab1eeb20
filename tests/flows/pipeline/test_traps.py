"""Inputs that have misled other tools. One workspace holds them all, a bank for each."""

import numpy as np
import pandas as pd
import pytest

from tests.workspaces import QUICK_SETTINGS, Folder, random_prices

DAY = 280
DATES = random_prices().date
ON = str(DATES[DAY].date())


def bank(bank_id, *closes, shares=1e6):
    """The same calm series, scaled to run through `closes` from the day before DAY."""
    prices = random_prices(bank_id, shares_outstanding=shares)
    if closes:
        close, last = prices.close.to_numpy(copy=True), DAY + len(closes) - 2
        close[:DAY] *= closes[0] / close[DAY - 1]
        close[last:] *= closes[-1] / close[last]
        close[DAY - 1 : last + 1] = closes
        prices["close"] = close
    return prices


@pytest.fixture(scope="module")
def traps(run_once):
    def create(root):
        flat = bank("FLAT")
        flat.loc[10:, "close"] = 50.0
        banks = [
            bank("CALM"),
            bank("MILLIONS", shares=1e12),
            bank("FALL", 100, 80),
            bank("TICK", 492, 48754.21, 504),
            bank("UNRECORDED", 324.95, 79.75),
            bank("SPLIT", 324.95, 79.75),
            bank("DIVIDEND", 100, 95),
            bank("LEH", 3.65, 0.21),
            bank("0628", shares=1e3),
            bank("STALE"),
            flat,
        ]
        folder = Folder(root).configure(QUICK_SETTINGS)
        folder.write("prices/all.csv", pd.concat(banks))
        folder.write(
            "actions/all.csv", f"bank_id,ex_date,split_ratio,dividend\nSPLIT,{ON},4,\nDIVIDEND,{ON},,5\n"
        )
        folder.write("rates/usd.csv", "currency,date,rate\nUSD,2019-01-01,-0.002\n")
        ids = [prices.bank_id[0] for prices in banks]
        scale = np.where(np.array(ids) == "MILLIONS", 1e6, 1)
        statements = pd.DataFrame(
            {"bank_id": ids, "total_assets": 1e9 * scale, "total_liabilities": 9e8 * scale}
        )
        statements["period_end"] = np.where(statements.bank_id == "STALE", "2018-03-31", "2019-06-30")
        folder.write("statements/all.csv", statements)

    return run_once("traps", create)


def merton(traps, bank_id, period_end="2020-01-31"):
    return traps.frame(
        f"""from fact_default_risk
        where bank_id = '{bank_id}' and frequency = 'month' and period_end = '{period_end}'
        and method = 'merton'"""
    ).iloc[0]


def daily(traps, bank_id, method="historical"):
    return traps.frame(
        f"from fact_var_daily where bank_id = '{bank_id}' and method = '{method}' and confidence = 0.99"
    ).set_index("date")


def findings(traps, bank_id):
    return traps.rows(
        f"select check_name, date::varchar from data_quality where bank_id = '{bank_id}' and feed = 'prices'"
    )


def test_money_a_million_times_larger_gives_the_same_pd(traps):
    calm, millions = (
        traps.value(
            f"select list(pd order by period_end, frequency, method) from fact_default_risk "
            f"where bank_id = '{name}' and status = 'ok'"
        )
        for name in ("CALM", "MILLIONS")
    )
    assert len(calm) > 20
    assert millions == pytest.approx(calm, rel=1e-9, abs=0)


def test_a_fall_moves_the_next_days_var_and_not_its_own(traps):
    calm, fall = daily(traps, "CALM", "ewma"), daily(traps, "FALL", "ewma")
    assert fall["var"][DATES[DAY]] == pytest.approx(calm["var"][DATES[DAY]])
    assert fall.is_violation[DATES[DAY]]
    assert fall["var"][DATES[DAY + 1]] > 3 * calm["var"][DATES[DAY + 1]]


def test_the_last_price_has_a_forecast_for_the_following_day(traps):
    losses = -np.diff(np.log(random_prices().close))[-250:]
    assert traps.row(
        """select as_of_date::varchar, var, is_complete from fact_market_risk
        join dim_period using (frequency, period_end)
        where bank_id = 'CALM' and method = 'historical' and confidence = 0.99
        and period_end = '2020-02-29'"""
    ) == (str(DATES.iloc[-1].date()), pytest.approx(np.quantile(losses, 0.99)), False)


def test_a_spike_that_reverts_is_flagged_as_a_bad_tick(traps):
    assert findings(traps, "TICK") == [("bad_tick", ON)]
    assert "bad_tick" in merton(traps, "TICK")["flags"]
    assert findings(traps, "CALM") == []


def test_an_unrecorded_split_is_flagged_and_not_repaired(traps):
    assert findings(traps, "UNRECORDED") == [("probable_split", ON)]
    assert daily(traps, "UNRECORDED").realised_return[DATES[DAY]] == pytest.approx(np.log(79.75 / 324.95))


def test_recorded_splits_and_dividends_adjust_the_return(traps):
    assert findings(traps, "SPLIT") == []
    assert daily(traps, "SPLIT").realised_return[DATES[DAY]] == pytest.approx(np.log(4 * 79.75 / 324.95))
    assert daily(traps, "DIVIDEND").realised_return[DATES[DAY]] == pytest.approx(0)


def test_a_real_crash_is_kept(traps):
    assert daily(traps, "LEH").realised_return[DATES[DAY]] == pytest.approx(np.log(0.21 / 3.65))
    assert traps.value("select count(*) from quarantine") == 0


def test_unchanged_prices_give_a_status_and_no_figure(traps):
    assert [name for name, _ in findings(traps, "FLAT") if name == "flat_price"] == ["flat_price"]
    assert merton(traps, "FLAT").status == "stale_prices"
    assert set(daily(traps, "FLAT").status) == {"stale_prices"}


def test_feeds_in_different_units_are_flagged_and_an_id_keeps_its_zero(traps):
    assert "unit_mismatch" in merton(traps, "0628")["flags"]


def test_a_statement_counts_from_45_days_after_its_date_until_18_months(traps):
    assert merton(traps, "CALM", "2019-07-31").status == "no_statement"
    assert merton(traps, "CALM", "2019-08-31").status == "ok"
    assert merton(traps, "STALE", "2019-09-30").status == "ok"
    assert merton(traps, "STALE", "2019-10-31").status == "stale_statement"
