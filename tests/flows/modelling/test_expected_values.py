"""Expected asset, equity and debt values, on the Kenyan paper's firms."""

import numpy as np
import pytest
from scipy import stats

from tests.workspaces import Folder

SETTINGS = "default_risk.book_asset_vol = { ABSA = 0.1383 }\n"


def kenyan(shared_data, root, settings=""):
    folder = Folder.copy_of(shared_data / "kenya-2014-2020", root / "kenya").configure(SETTINGS + settings)
    return folder.unchecked().only("fact_expected_values", models=["default_risk", "credit_spreads"]).run()


def test_absa_in_2014(shared_data, tmp_path):
    found = kenyan(shared_data, tmp_path).frame(
        "from fact_expected_values where bank_id = 'ABSA' and period_end = '2014-12-31'"
    )[:7]
    # Published: Owino (2021), table 4.3.3, column Vt, in thousands.
    assets = [261138481, 301946801, 349132269, 403691449, 466776635, 539720193, 624062701]
    unit = 1000
    assert list(found.expected_asset_value / unit) == pytest.approx(assets)
    for row in found.itertuples():
        sd = 0.1383 * np.sqrt(row.horizon_years)
        later = stats.lognorm(sd, scale=row.expected_asset_value / unit / 187659344 * np.exp(-(sd**2) / 2))
        equity = 187659344 * later.expect(lambda value: value - 1, lb=1)
        assert row.expected_equity_value / unit == pytest.approx(equity)
        assert row.expected_equity_value + row.expected_debt_value == pytest.approx(row.expected_asset_value)


@pytest.mark.slow
def test_a_large_system_keeps_each_banks_latest_fit(shared_data, tmp_path):
    folder = kenyan(shared_data, tmp_path, "spreads.expected_values_max_banks = 2")
    assert folder.rows("select year(period_end), count(*) from fact_expected_values group by 1") == [
        (2020, 30)
    ]
