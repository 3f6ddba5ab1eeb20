import math

import mpmath
import numpy as np
import pytest

from riskmodels.credit import (
    METHODS,
    BankInputs,
    CreditOptions,
    default_probability,
    logit_probability,
    merton_debt,
)
from riskmodels.status import Flag, Status

# Hull's example; its solution was computed by a plain SciPy implementation.
HULL = {"equity_value": 3, "equity_vol": 0.8, "total_liabilities": 10, "rate": 0.05}
HULL_ASSETS, HULL_VOL = 12.395387, 0.2123047


def estimate(method, inputs, **options):
    bank = BankInputs(**{name: np.asarray(value, dtype=float) for name, value in inputs.items()})
    return METHODS[method].estimate(bank, CreditOptions(**options))


@pytest.mark.parametrize("unit", [1, 1e6, 1e12])
def test_hulls_example_in_any_unit(unit):
    risk = estimate("merton", HULL | {"equity_value": 3 * unit, "total_liabilities": 10 * unit})
    spread = merton_debt(risk.asset_value, risk.asset_vol, 10 * unit, 0.05, 1).spread
    assert [risk.asset_value / unit, risk.asset_vol, risk.dd, risk.pd, spread * 1e4] == pytest.approx(
        [HULL_ASSETS, HULL_VOL, 1.140826, 0.1269712, 123.6625], rel=5e-7
    )


def test_the_example_in_matlabs_mertonmodel_manual():
    inputs = {"equity_value": 2.6406e7, "equity_vol": 0.7103, "total_liabilities": 4e7, "rate": 0.05}
    risk = estimate("merton", inputs, drift=0.0306)
    assert [risk.asset_value / 1e7, risk.asset_vol, risk.dd, risk.pd] == pytest.approx(
        [6.4210, 0.3010, 1.5237, 0.0638], abs=1e-4
    )


def test_logit_probabilities_as_published():
    """Abbas, Credit Risk: An Analysis of Banking Sector in Pakistan."""
    assert [f"{p:.3f}" for p in logit_probability([2.296, -3.934])] == ["0.091", "0.981"]
    assert f"{logit_probability(12.377):.2e}" == "4.21e-06"


def test_probabilities_keep_their_digits_far_into_the_tails():
    assert default_probability(30) == pytest.approx(float(mpmath.ncdf(-30)), rel=1e-12, abs=0)
    assert logit_probability([700, -800]) == pytest.approx([math.exp(-700), 1], rel=1e-12, abs=0)


def test_zero_rate_needs_no_rate():
    without_rate = estimate("merton_zero_rate", HULL | {"rate": np.nan})
    assert without_rate.dd == estimate("merton", HULL | {"rate": 0}).dd
    assert without_rate.rate == 0


def test_kmv_strikes_at_short_plus_half_of_long_term_debt():
    split = {"total_liabilities": 14, "short_term_liabilities": 6, "long_term_liabilities": 8}
    risk = estimate("kmv", HULL | split)
    assert risk.dd == pytest.approx((HULL_ASSETS - 10) / (HULL_VOL * HULL_ASSETS), rel=1e-6)
    assert (risk.default_point, risk.flags) == (10, 0)


def test_kmv_can_keep_total_liabilities_as_the_strike():
    split = {"short_term_liabilities": 6, "long_term_liabilities": 4}
    risk = estimate("kmv", HULL | split, kmv_strike_is_total_liabilities=True)
    assert risk.dd == pytest.approx((HULL_ASSETS - 8) / (HULL_VOL * HULL_ASSETS), rel=1e-6)


def test_kmv_says_when_there_is_no_split():
    risk = estimate("kmv", HULL)
    assert (risk.default_point, risk.flags) == (10, Flag.NO_LIABILITY_SPLIT)


def test_naive_and_bystrom_by_hand():
    naive_vol = (3 * 0.8 + 10 * 0.25) / 13
    assert estimate("naive", HULL | {"equity_return": -0.2}).dd == pytest.approx(
        (math.log(1.3) - 0.2 - naive_vol**2 / 2) / naive_vol
    )
    assert estimate("bystrom", HULL).dd == pytest.approx(math.log(10 / 13) / ((10 / 13 - 1) * 0.8))


def test_book_by_hand_and_with_too_few_or_identical_years():
    years = [[110, 100, np.nan, 90], [110, 100, np.nan, np.nan], [110, 110, 110, 110]]
    inputs = {"total_assets": 110, "total_liabilities": 95, "rate": 0.02, "yearly_assets": years}
    risk = estimate("book", inputs)
    vol = math.sqrt(math.log(1 + 100 / 100**2))
    assert risk.dd[0] == pytest.approx((math.log(110 / 95) + 0.02 - vol**2 / 2) / vol)
    assert list(risk.status) == [Status.OK, Status.INSUFFICIENT_HISTORY, Status.DEGENERATE]
    assert np.isnan(risk.dd[1:]).all()


@pytest.mark.parametrize("method", ["merton", "merton_zero_rate", "kmv", "naive", "bystrom"])
@pytest.mark.parametrize("name", ["equity_value", "equity_vol", "total_liabilities"])
@pytest.mark.parametrize("value", [0, -1, np.nan])
def test_an_impossible_input_gives_a_status_and_no_figure(method, name, value):
    risk = estimate(method, HULL | {"equity_return": 0.1, name: value})
    assert risk.status == Status.INVALID_INPUT
    assert np.isnan([risk.dd, risk.pd, risk.asset_value, risk.asset_vol]).all()


@pytest.mark.parametrize(("assets", "vol"), [(120, 0.2), (120, 0.01), (101, 0.001), (20, 0.3), (1e-4, 2)])
@pytest.mark.parametrize("maturity", [1, 10])
def test_debt_figures_match_the_plain_formula_in_high_precision(assets, vol, maturity):
    debt = merton_debt(assets, vol, 100, 0.001, maturity)
    with mpmath.workdps(200):
        riskless = 100 * mpmath.exp(-mpmath.mpf(0.001) * maturity)
        sd = vol * mpmath.sqrt(maturity)
        d2 = mpmath.log(assets / riskless) / sd - sd / 2
        recovered = assets / riskless * mpmath.ncdf(-d2 - sd)
        price = mpmath.ncdf(d2) + recovered
        expected = {
            "spread": -mpmath.log(price) / maturity,
            "debt_value": riskless * price,
            "expected_loss": 1 - price,
            "recovery_rate": recovered / mpmath.ncdf(-d2),
            "hazard_rate": -mpmath.log(mpmath.ncdf(d2)) / maturity,
            "pd": mpmath.ncdf(-d2),
            "survival": mpmath.ncdf(d2),
        }
    for name, value in expected.items():
        assert getattr(debt, name) == pytest.approx(float(value), rel=1e-8, abs=0), name
