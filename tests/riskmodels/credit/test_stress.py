import numpy as np
import pytest

from riskmodels.credit import METHODS, BankInputs, CreditOptions, Shock, shocked

OPTIONS = CreditOptions()
RETURNS = np.random.default_rng(16).normal(0, 0.015, (1, 250))
BANK = BankInputs(
    total_liabilities=np.array([900.0]),
    rate=np.array([0.03]),
    equity_value=np.array([120.0]),
    equity_vol=RETURNS.std(axis=1) * 252**0.5,
    equity_return=np.array([0.1]),
    recent_returns=RETURNS,
    total_assets=np.array([1000.0]),
    yearly_assets=np.array([[930, 960, 1000.0]]),
)


def fitted(method, shock):
    return METHODS[method].estimate(shocked(BANK, shock, OPTIONS), OPTIONS)


@pytest.mark.parametrize("method", METHODS)
def test_no_shock_changes_nothing_and_each_shock_hurts(method):
    base = METHODS[method].estimate(BANK, OPTIONS).dd
    assert fitted(method, Shock()).dd == pytest.approx(base, rel=1e-12)
    assert fitted(method, Shock(vol_rise=0.5)).dd < base
    assert fitted(method, Shock(equity_fall=0.4, leverage_effect=True)).dd < 0.8 * base


def test_the_leverage_effect_keeps_the_assets_as_risky_as_before():
    base = fitted("merton", Shock()).asset_vol
    # It is exact only for riskless debt at a rate of zero.
    assert fitted("merton", Shock(equity_fall=0.4, leverage_effect=True)).asset_vol == pytest.approx(
        base, rel=0.01
    )
    assert fitted("merton", Shock(equity_fall=0.4)).asset_vol < 0.7 * base


def test_a_book_loses_a_share_of_its_equity():
    risk = fitted("book", Shock(equity_fall=0.3, vol_rise=1, rate_shift=0.02))
    assert (risk.asset_value, risk.rate) == pytest.approx((970, 0.05))
    assert risk.asset_vol == pytest.approx(2 * fitted("book", Shock()).asset_vol)
