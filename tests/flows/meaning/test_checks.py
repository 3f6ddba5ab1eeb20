"""What the simulated disguises do not reach. One workspace holds them all, a bank for each."""

from datetime import date

import numpy as np
import pandas as pd
import pytest

from flows.common.workspace import Workspace
from flows.settings import Settings
from flows.warehouse.core import build_core
from flows.warehouse.writer import open_warehouse
from riskmodels.credit import METHODS, BankInputs, CreditOptions
from tests.workspaces import Folder, random_prices

DAILY = random_prices(n_days=800).drop(columns="bank_id")
EVENT = 700
AFTER = DAILY.index >= EVENT
EVENT_DAY = DAILY.date[EVENT].date()


def moved(*factors, **columns):
    """The calm series with these further moves, on the days from EVENT on."""
    close = DAILY.close.to_numpy(copy=True)
    for offset, factor in enumerate(factors):
        close[EVENT + offset :] *= factor
    return DAILY.assign(close=close, **columns)


def every_day(prices):
    return prices.set_index("date").asfreq("D").ffill().reset_index()


GULF = DAILY.assign(date=DAILY.date - pd.Timedelta(days=1))
PRICES = {
    "DAILY": DAILY,
    "WEEKLY": DAILY[4::5],
    "MONTHLY_THEN_DAILY": pd.concat([DAILY[:650:21], DAILY[650:]]),
    "DAILY_THEN_WEEKLY": pd.concat([DAILY[:EVENT], DAILY[EVENT + 4 :: 5]]),
    "GULF": GULF,
    "GULF_FILLED": every_day(GULF),
    "SPLIT": moved(0.5, volume=np.where(AFTER, 2000, 1000)),
    "CRASH_ON_VOLUME": moved(0.5, volume=np.where(AFTER, 30_000, 1000)),
    "CRASH_WITH_AFTERSHOCK": moved(0.5, 0.8),
    "CORRECTED": moved(1.5, 1, 1, 1 / 1.5),
    "STALE_COUNT": moved(0.5, shares_outstanding=1e6),
    "COUNT_SLIP": DAILY.assign(shares_outstanding=np.where(AFTER, 8e6, 1e6)),
    "CLASS_WITHOUT_COUNT": pd.concat(
        [DAILY.assign(share_class="A", shares_outstanding=6e5), DAILY.assign(share_class="B")]
    ),
}
# As yfinance gives it: the dividend's fall is taken out of the earlier closes.
DIVIDEND = 0.05 * DAILY.close[EVENT - 1]
PRICES["VENDOR"] = DAILY.assign(
    close=0.95 * DAILY.close,
    adj_close=0.95 * DAILY.close,
    dividend=np.where(DAILY.index == EVENT, DIVIDEND, np.nan),
    adjusted_for="splits_and_dividends",
)
# Two downloads with no day in common. Only the second knows of the split.
IS_SECOND = DAILY.index >= EVENT - 50
PRICES["TWO_DOWNLOADS"] = DAILY.assign(
    close=DAILY.close / np.where(IS_SECOND, 2, 1),
    adj_close=lambda rows: rows.close,
    split_ratio=np.where(DAILY.index == EVENT, 2, np.nan),
    adjusted_for="splits",
    adjusted_through=DAILY.date.groupby(IS_SECOND).transform("max"),
)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("checks"))
    folder.write("prices/1.csv", pd.concat(rows.assign(bank_id=name) for name, rows in PRICES.items()))
    folder.write("prices/2.csv", DAILY[EVENT : EVENT + 3].assign(bank_id="CORRECTED"))
    folder.write("actions/1.csv", f"bank_id,ex_date,split_ratio\nSTALE_COUNT,{EVENT_DAY},2\n")
    folder.write("banks/1.csv", pd.DataFrame({"bank_id": [*PRICES, "SOLO"], "country": [*PRICES, "SOLO"]}))
    ends = pd.date_range("2018-12-31", "2021-09-30", freq="QE")
    usual = pd.DataFrame(
        {"period_end": ends, "total_assets": 1e9, "total_equity": 1e8, "shares_outstanding": 1e6}
    )
    solo = [
        usual[:1].assign(bank_id="SOLO", scope="group"),
        usual.assign(bank_id="SOLO", scope="solo", total_assets=8e8),
    ]
    folder.write("statements/1.csv", pd.concat([*(usual.assign(bank_id=name) for name in PRICES), *solo]))
    return folder.unchecked().screen()


def core_tables(folder, as_of=None):
    with open_warehouse(Workspace(folder.root), Settings()) as database:
        build_core(database, as_of)
        return {
            "inputs": database.frame("from core.credit_inputs where frequency = 'month' order by all"),
            "days": database.frame("from core.forecast_days order by all"),
        }


@pytest.fixture(scope="module")
def core(folder):
    return core_tables(folder)


def inputs(core, bank_id, basis="market"):
    rows = core["inputs"].query("bank_id == @bank_id and basis == @basis")
    return rows.fillna({"flags": ""}).set_index("period_end").sort_index()


def days(core, bank_id):
    return core["days"][core["days"].bank_id == bank_id].fillna({"flags": ""}).set_index("date")


def test_recent_volatility_weighs_each_day_by_its_age(core):
    returns = np.diff(np.log(DAILY.close))[-250:]
    expected = np.sqrt(252 * np.average(returns**2, weights=0.97 ** np.arange(250)[::-1]))
    assert inputs(core, "DAILY").recent_equity_vol.iloc[-1] == pytest.approx(expected)


def test_weekly_prices_count_a_week_each_and_the_return_is_still_a_years(core):
    last, closes = inputs(core, "WEEKLY").iloc[-1], DAILY.close[4::5].to_numpy()
    returns, weeks_a_year = np.diff(np.log(closes))[-60:], 365.25 / 7
    weights = 0.97 ** (252 / weeks_a_year * np.arange(60)[::-1])
    assert last.equity_vol == pytest.approx(returns.std(ddof=1) * np.sqrt(weeks_a_year))
    assert last.recent_equity_vol == pytest.approx(
        np.sqrt(weeks_a_year * np.average(returns**2, weights=weights))
    )
    year_ago = sorted(closes[-1] / closes[-53:-51] - 1)
    assert year_ago[0] <= last.equity_return <= year_ago[1]
    assert not days(core, "WEEKLY").is_daily[1:].any()


def test_a_change_of_spacing_does_not_move_the_volatility(core):
    mixed, daily = (inputs(core, name).equity_vol.iloc[-1] for name in ("MONTHLY_THEN_DAILY", "DAILY"))
    # Two standard errors for 150 returns.
    assert mixed == pytest.approx(daily, rel=0.12)


def test_var_is_flagged_and_then_withheld_once_prices_stop_coming_daily(core):
    since = days(core, "DAILY_THEN_WEEKLY").iloc[EVENT:]
    assert since["flags"].tolist() == [""] * 2 + ["sparse_prices"] * 18
    assert since.is_daily.tolist() == [True] * 9 + [False] * 11
    assert since.tested_return.notna().tolist() == [True] * 10 + [False] * 10


@pytest.mark.parametrize("method", ["iterative", "mle"])
def test_the_time_series_fits_take_the_real_spacing(method):
    returns = np.random.default_rng(0).normal(0, 0.3 / np.sqrt(52), (1, 60))
    one = np.ones(1)
    bank = BankInputs(1e-6 * one, 0 * one, one, recent_returns=returns, return_years=one / 52)
    # With next to no debt, the assets are the shares. mle divides by n.
    expected = returns.std(ddof=int(method == "iterative")) * np.sqrt(52)
    assert METHODS[method].estimate(bank, CreditOptions()).asset_vol == pytest.approx([expected], rel=1e-4)


def test_a_weekend_of_friday_and_saturday_is_found_too(core):
    filled, plain = (days(core, name)["2019-02-01":].log_return for name in ("GULF_FILLED", "GULF"))
    pd.testing.assert_series_equal(filled, plain)
    assert set(inputs(core, "GULF")["flags"]) == {""}


@pytest.mark.parametrize(
    ("bank_id", "on_the_day", "later"),
    [
        ("SPLIT", "probable_split", "probable_split"),
        ("CRASH_ON_VOLUME", "large_move", "large_move"),
        ("CRASH_WITH_AFTERSHOCK", "probable_split", "large_move"),
    ],
)
def test_a_crash_is_told_from_a_split(core, bank_id, on_the_day, later):
    flags = days(core, bank_id)["flags"]
    assert (flags.iloc[EVENT], flags.iloc[-1]) == (on_the_day, later)


@pytest.mark.parametrize("bank_id", ["CORRECTED", "TWO_DOWNLOADS"])
def test_neither_a_correction_nor_a_new_download_leaves_a_false_move(core, bank_id):
    pd.testing.assert_series_equal(days(core, bank_id).log_return, days(core, "DAILY").log_return)


def test_two_closes_for_a_day_are_flagged_unless_a_later_file_corrects_the_first(tmp_path, core):
    folder, rows = Folder(tmp_path), DAILY[:30]
    folder.write("banks/1.csv", "bank_id,aliases\nIDS,X3;X4\nLINES,\nSAME,Y3;Y4\n")
    other = rows.assign(close=rows.close * 1.5)
    folder.write("prices/1.csv", pd.concat(rows.assign(bank_id=name) for name in ("X3", "Y3")))
    folder.write("prices/2.csv", pd.concat([other.assign(bank_id="X4"), rows.assign(bank_id="Y4")]))
    folder.write("prices/3.csv", pd.concat([rows, other]).assign(bank_id="LINES"))
    found = core_tables(folder.unchecked().screen())
    flags = {name: days(found, name)["flags"].iloc[-1] for name in ("IDS", "LINES", "SAME")}
    assert flags == {"IDS": "conflicting_prices", "LINES": "conflicting_prices", "SAME": ""}
    assert "conflicting_prices" not in days(core, "CORRECTED")["flags"].iloc[-1]


def test_a_vendors_adjustment_for_dividends_is_undone_in_the_market_value(core):
    vendor, traded = (inputs(core, name)[:"2021-08-31"] for name in ("VENDOR", "DAILY"))
    assert vendor.equity_value.to_numpy() == pytest.approx(traded.equity_value.to_numpy(), nan_ok=True)
    assert set(vendor["flags"]) == {""}


@pytest.mark.parametrize(
    ("bank_id", "flag"),
    [
        ("STALE_COUNT", "share_count_basis"),
        ("COUNT_SLIP", "value_jump"),
        ("CLASS_WITHOUT_COUNT", "missing_share_class"),
    ],
)
def test_a_market_value_in_doubt_is_flagged(core, bank_id, flag):
    assert flag in inputs(core, bank_id)["flags"].iloc[-1].split(",")


def test_solo_statements_serve_only_once_the_groups_have_stopped_and_are_then_flagged(core):
    rows = inputs(core, "SOLO", "book")[["total_assets", "flags"]]
    assert rows.loc["2020-04-30"].tolist() == [1e9, ""]
    assert rows.loc["2020-05-31"].tolist() == [8e8, "mixed_scope"]


def test_later_rows_change_nothing_that_was_known(folder, core):
    # Share counts that miss a split can only be seen once it has happened.
    wanted = "period_end <= '2021-08-31' and bank_id not in ('STALE_COUNT', 'TWO_DOWNLOADS')"
    earlier, whole = (
        tables["inputs"].query(wanted) for tables in (core_tables(folder, date(2021, 8, 31)), core)
    )
    pd.testing.assert_frame_equal(
        *(rows.drop(columns="yearly_assets").reset_index(drop=True) for rows in (earlier, whole))
    )
