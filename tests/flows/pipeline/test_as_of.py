"""No look-ahead: a run as of a date equals a run on files that end there."""

from datetime import date

import pandas as pd
import pytest

from flows.errors import InputError
from flows.sample import Scenario, simulate
from tests.workspaces import Folder, assert_same_figures, random_prices

# In the crisis, on a day that ends no period, and before the bank that fails has failed.
CUT = date(2023, 11, 21)


def cut_at(feed, rows, day):
    if feed == "banks":
        return rows.assign(failed_on=rows.failed_on.where(pd.to_datetime(rows.failed_on) <= day))
    if feed == "statements":
        return rows[pd.to_datetime(rows.published_on).fillna(rows.period_end + pd.Timedelta(days=45)) <= day]
    return rows[rows["ex_date" if feed == "actions" else "date"] <= day]


@pytest.mark.slow
def test_as_of_equals_a_run_on_files_cut_at_that_date(tmp_path):
    feeds = simulate(Scenario(n_banks=8, years=5)).feeds
    restated = (
        feeds["statements"].iloc[[5, 9]].assign(published_on=pd.to_datetime(["2023-06-01", "2024-03-01"]))
    )
    restated[["total_assets", "total_liabilities", "total_equity", "net_income"]] *= 1.2
    feeds["statements"] = pd.concat([feeds["statements"], restated])
    whole, cut = Folder(tmp_path / "whole").only(), Folder(tmp_path / "cut").only()
    for feed, rows in feeds.items():
        whole.write(f"{feed}/all.csv", rows)
        cut.write(f"{feed}/all.csv", cut_at(feed, rows, pd.Timestamp(CUT)))

    # After a full run, so that nothing computed from the later data may linger either.
    whole.run().run(as_of=CUT)
    assert whole.value("select max(date) from fact_var_daily") == CUT
    assert_same_figures(whole.figures(), cut.run().figures())


def test_a_restatement_counts_from_its_own_publication(folder):
    folder.only("fact_default_risk", models=["default_risk"]).write(
        "prices/a.csv", random_prices(market_cap=10)
    )
    folder.write(
        "statements/a.csv",
        "bank_id,period_end,published_on,total_assets,total_liabilities\n"
        "A,2019-06-30,2019-11-15,100,97\n"
        "A,2019-06-30,2019-08-10,100,90\n",
    )
    assert folder.run().value(
        """select list(default_point order by period_end) from fact_default_risk
        where method = 'naive' and frequency = 'month' and period_end between '2019-07-01' and '2019-12-31'"""
    ) == [None, 90, 90, 90, 97, 97]

    with pytest.raises(InputError, match="No price or statement was public on 2001-01-01"):
        folder.run(as_of=date(2001, 1, 1))
