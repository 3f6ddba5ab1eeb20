from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import least_squares

from riskmodels.credit import BankDays, BankInputs, CreditOptions, calibrate, equity_cushion
from riskmodels.status import Flag, Status

MONTH_ENDS = (np.arange("2019-02", "2021-02", dtype="datetime64[M]").astype("datetime64[D]")) - 1


def panel(n_banks=8, noise=0.15, slope=-0.8):
    rng = np.random.default_rng(5)
    month, bank = (grid.ravel() for grid in np.indices((len(MONTH_ENDS), n_banks)))
    cushion = np.exp(rng.normal(0, 0.7, n_banks)[bank] + rng.normal(0, 0.1, len(bank)))
    level = 80 * np.exp(np.cumsum(rng.normal(0, 0.2, len(MONTH_ENDS))))
    quotes = level[month] * cushion**slope * np.exp(noise * rng.standard_t(4, len(bank)))
    return BankDays(bank, np.zeros_like(bank), MONTH_ENDS[month], cushion), quotes


def one(day, bank=99, market=0, cushion=1.0):
    return BankDays(
        np.array([bank]), np.array([market]), np.array([day], "datetime64[D]"), np.array([cushion])
    )


def test_the_cushion_of_lehman():
    # Worked out independently: s = 0.262365 and ln(1 + E/F) = 0.0179102.
    bank = BankInputs(
        np.array([7.61203e11] * 2), equity_value=np.array([1.37561e10, 1e6]), equity_vol=np.array(0.8098968)
    )
    assert equity_cushion(bank, CreditOptions()) == pytest.approx([0.0682644, 0.01], rel=1e-4)


def test_it_matches_a_general_optimiser_on_the_same_loss():
    days, quotes = panel()
    used = (days.bank != 3) & (days.day > MONTH_ENDS[-13])
    age = 11 - np.searchsorted(MONTH_ENDS[-12:], days.day[used])
    x, y, recency = np.log(days.cushion[used]), np.log(quotes[used]), 0.5 ** (age / 3)

    def residuals(guess):
        miss = np.abs(y - guess[age] - guess[12] * x)
        huber = np.where(miss < 0.2, miss**2, 0.4 * miss - 0.04)
        return np.append(np.sqrt(recency * huber), np.sqrt(recency.sum() / 7) * (guess[12] + 0.5))

    best = least_squares(residuals, np.append(np.full(12, 4.0), -1)).x
    fit = calibrate(one(MONTH_ENDS[-1], bank=3, cushion=0.5), days, quotes)
    # The fit stops after six passes, and weighs its prior by the robust weights.
    assert fit.slope == pytest.approx(best[12], abs=0.01)
    assert fit.spread == pytest.approx(np.exp(best[0]) * 0.5 ** best[12], rel=0.01)
    assert (fit.n_peers, fit.flags) == (7, 0)


def test_many_peers_outweigh_the_prior():
    days, quotes = panel(n_banks=300, noise=0, slope=-1.3)
    fit = calibrate(days.take(days.day == MONTH_ENDS[-1]), days, quotes)
    np.testing.assert_allclose(fit.spread, quotes[-300:], rtol=0.02)


def test_neither_own_quotes_nor_later_ones_count():
    days, quotes = panel()
    spread = calibrate(days, days, quotes).spread
    is_own, is_later = days.bank == 2, days.day > MONTH_ENDS[15]
    for changed, unaffected in ((is_own, is_own), (is_later, ~is_later)):
        moved = calibrate(days, days, np.where(changed, 7 * quotes, quotes)).spread
        np.testing.assert_array_equal(moved[unaffected], spread[unaffected])
        assert (moved[~unaffected] != spread[~unaffected]).all()


def test_one_peer_gives_its_level_and_the_prior_slope():
    fit = calibrate(one("2020-01-31", cushion=0.25), one("2020-01-31", bank=1), np.array([100.0]))
    assert fit.spread == pytest.approx(200)
    assert fit.flags == Flag.FEW_PEERS | Flag.BEYOND_SAMPLE


def test_a_mid_month_date_takes_last_months_level_rather_than_one_early_quote():
    days, quotes = panel()
    days.day[-1] -= 20
    fit = calibrate(one(MONTH_ENDS[-1] - 10), days, quotes)
    assert (fit.n_peers, fit.flags) == (8, Flag.OLD_QUOTES)


def test_foreign_quotes_are_a_flagged_last_resort():
    days, quotes = panel()
    days = replace(days, market=(days.bank == 0).astype(int))
    last = days.take(days.day == MONTH_ENDS[-1])
    fit = calibrate(last, days, quotes)
    assert fit.n_peers.tolist() == [7] + [6] * 7
    assert (fit.flags & Flag.FOREIGN_QUOTES > 0).tolist() == [True] + [False] * 7
    assert (
        calibrate(last, days, quotes, use_foreign=False).status.tolist() == [Status.NO_CDS] + [Status.OK] * 7
    )


def test_a_thicker_cushion_never_raises_the_spread():
    days, quotes = panel(n_banks=40, slope=1)
    fit = calibrate(one(MONTH_ENDS[-1]), days, quotes)
    assert (fit.slope, fit.flags) == (0, Flag.AT_BOUND)


def test_nothing_to_learn_from_gives_a_status():
    days, quotes = panel(n_banks=1)
    assert (calibrate(days, days, quotes).status == Status.NO_CDS).all()
    assert calibrate(one("2022-01-31"), days, quotes).status == Status.NO_CDS
    assert calibrate(one("2020-01-31", cushion=np.nan), days, quotes).status == Status.INVALID_INPUT
