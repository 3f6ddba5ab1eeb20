"""Each bank's own drift, and the share of investment accounts that counts as debt."""

import numpy as np
import pandas as pd
import pytest

from tests.workspaces import Folder, random_prices

RATE = 0.03


@pytest.fixture(scope="module")
def fits(tmp_path_factory):
    """The last fits of two banks that differ only in that ISLAMIC owes more, to its account holders."""
    folder = Folder(tmp_path_factory.mktemp("options")).configure(
        """[default_risk]
        methods = ["merton", "kmv", "book"]
        own_drift = true
        investment_account_alpha = 0.3"""
    )
    years = pd.DataFrame({"period_end": ["2015-12-31", "2016-12-31", "2018-12-31"]})
    years["total_assets"] = 2e9 * np.exp([-0.3, -0.2, 0])
    statements = [
        years.assign(bank_id="PLAIN", total_liabilities=6.5e8),
        years.assign(bank_id="ISLAMIC", total_liabilities=1e9, investment_accounts=5e8),
    ]
    folder.write("statements/all.csv", pd.concat(statements))
    folder.write("rates/all.csv", f"currency,date,rate\nUSD,2019-01-01,{RATE}\n")
    for bank_id in ("PLAIN", "ISLAMIC"):
        folder.write(f"prices/{bank_id}.csv", random_prices(bank_id, shares_outstanding=1e6))
    folder.unchecked().only("fact_default_risk", models=["default_risk"]).run()
    last = folder.frame("from fact_default_risk where frequency = 'month' and period_end = '2020-02-29'")
    return last.set_index(["bank_id", "method"])


@pytest.mark.parametrize("method", ["merton", "kmv", "book"])
def test_the_default_point_is_other_liabilities_and_alpha_of_the_accounts(fits, method):
    islamic, plain = fits.loc["ISLAMIC", method], fits.loc["PLAIN", method]
    assert islamic.default_point == pytest.approx(5e8 + 0.3 * 5e8)
    assert islamic.dd == pytest.approx(plain.dd)


def test_the_assets_earn_the_shares_premium_for_each_unit_of_risk(fits):
    fit = fits.loc["PLAIN", "merton"]
    share_drift = 252 * np.diff(np.log(random_prices().close))[-250:].mean() + fit.equity_vol**2 / 2
    assert (fit.drift - RATE) / fit.asset_vol == pytest.approx((share_drift - RATE) / fit.equity_vol)
    cushion = np.log(fit.asset_value / 6.5e8) + fit.drift - fit.asset_vol**2 / 2
    assert fit.dd == pytest.approx(cushion / fit.asset_vol)


def test_the_book_drift_is_the_growth_of_assets_even_across_a_missing_year(fits):
    fit = fits.loc["PLAIN", "book"]
    assert fit.drift == pytest.approx(0.1 + fit.asset_vol**2 / 2)
