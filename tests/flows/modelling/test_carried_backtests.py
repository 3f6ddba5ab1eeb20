"""A new day's backtests start from stored totals, and equal those of the whole history."""

import pandas as pd
import pytest

from flows.modelling.backtests import model as backtests
from flows.modelling.backtests.inputs import DAYS_READ_AGAIN
from tests.workspaces import Folder, assert_same_figures, random_prices

SETTINGS = 'market_risk.methods = ["historical", "ewma"]\nmarket_risk.window = 100\n'


def workspace(root):
    marts = ("fact_var_backtest", "fact_capital_charge", "fact_var_recommendation")
    return Folder(root).configure(SETTINGS).only(*marts, models=["var_forecasts", "var_backtests"])


@pytest.mark.slow
def test_only_the_days_since_a_year_that_still_holds_are_read(tmp_path, monkeypatch):
    # B is suspended over the end of 2021, so that it has no VaR on the day from which it is carried.
    prices = pd.concat([random_prices(bank, n_days=1200, seed=seed) for seed, bank in enumerate("AB")])
    prices.loc[(prices.bank_id == "B") & prices.date.between("2021-06-01", "2022-02-15"), "close"] = 90.0
    # A's violations at the end of that year are lags in the dynamic quantile test of the next.
    for day in ("2021-12-28", "2022-01-03"):
        prices.loc[(prices.bank_id == "A") & (prices.date >= day), "close"] *= 0.8
    daily = workspace(tmp_path / "daily")
    daily.write("prices/1.csv", prices[prices.date < "2023-07-20"])
    daily.run()

    first_days, read = [], backtests.bank_records

    def noting(job):
        for record in read(job):
            first_days.append(str(record.dates[DAYS_READ_AGAIN - 1]))
            yield record

    monkeypatch.setattr(backtests, "bank_records", noting)
    daily.write("prices/2.csv", prices[prices.date >= "2023-07-20"])
    daily.run()
    assert first_days == ["2021-12-31"] * 2

    # A correction in 2021 spoils the totals from that year on.
    fix = "bank_id,date,close\nA,2021-03-01,70\n"
    daily.write("prices/3.csv", fix)
    daily.backfill("2023-06-01", "2023-12-31", "A").run()
    assert first_days[2:] == ["2020-12-31", "2019-12-31"]

    whole = workspace(tmp_path / "whole")
    whole.write("prices/1.csv", prices)
    whole.write("prices/3.csv", fix)
    assert_same_figures(daily.figures(), whole.run().figures())
