"""A country's level. Expected numbers are worked by hand from the formulas in the manual."""

import numpy as np
import pandas as pd
import pytest
from scipy.special import logit

from riskmodels.failure import Panel
from riskmodels.failure.level import STEP, anchor, experience

RATE = 0.005


def panel(countries, n_quarters, failed_on=None):
    """A row for each quarter and bank. A bank's rows after its failure do not count."""
    dates = np.repeat(
        pd.date_range("2000-03-31", periods=n_quarters, freq="QE").to_numpy("M8[D]"), len(countries)
    )
    ends = np.tile(np.array(failed_on or [None] * len(countries), "M8[D]"), n_quarters)
    return Panel(np.tile(countries, n_quarters), dates, ends, np.where(dates >= ends, 0, 0.25))


def near(expected):
    return pytest.approx(expected, abs=STEP / 2)


def test_a_system_whose_usual_bank_looks_weak_is_shifted_down_at_once():
    assert anchor(np.full(9, logit(RATE) + 2), panel([0] * 9, 1), RATE) == near([-2 * 9 / 12] * 9)


def test_one_weak_bank_among_sound_ones_shifts_nothing():
    assert not anchor(np.tile([-7.0] * 8 + [0], 20), panel([0] * 9, 20), RATE).any()


def test_a_system_that_looks_too_safe_is_shifted_up_only_as_the_years_pass():
    shift = anchor(np.full(9 * 40, logit(RATE / 10)), panel([0] * 9, 40), RATE)
    assert shift[[0, -1]] == near([np.log(10) * 9 / 12 * years / (years + 10) for years in (0.25, 10)])


def test_a_lone_bank_borrows_the_norms_of_the_other_countries():
    shift = anchor(np.full(12, logit(RATE) + 2), panel([0] * 11 + [1], 1), RATE)
    assert shift[-1] == near(-2 * 12 / 15)


def test_a_country_with_no_failure_on_record_learns_nothing():
    rows = panel([0, 0, 1, 1], 40, ["2004-02-10", None, None, None])
    shift, variance = experience(np.full(160, 0.05), rows)
    assert not shift[(rows.country == 1) | (rows.date < np.datetime64("2004-02-01"))].any()
    assert variance[rows.country == 1] == near(0.5)
    assert shift[rows.date == np.datetime64("2004-03-31")][0] == near(np.log(3 / 2))


def test_failures_raise_the_level_and_quiet_years_lower_it_again():
    rows = panel([0] * 100, 80, ["2001-03-15"] * 10 + [None] * 90)
    shift, variance = experience(np.full(8000, 0.01), rows)
    # In March 2001 ten banks have failed, and a twelfth of one failure has fallen due.
    weight = 1 / (1 + 0.8**2 * 3 / 12)
    assert shift[400] == near(np.log((2 + 10 * weight) / (2 + weight / 12)))
    assert shift[-1] < 0
    assert variance[-1] < variance[400]


def test_nothing_later_moves_an_earlier_level():
    log_odds = np.random.default_rng(0).normal(-4, 1.5, 6 * 30)
    countries, failed_on = [0, 0, 0, 0, 1, 1], ["2002-05-01", "2005-01-15", None, None, "2006-06-30", None]
    whole, cut = panel(countries, 30, failed_on), panel(countries, 20, [failed_on[0], *[None] * 5])
    assert anchor(log_odds[:120], cut, RATE).tolist() == anchor(log_odds, whole, RATE)[:120].tolist()
    probability = np.exp(log_odds) / 10
    assert experience(probability[:120], cut)[0].tolist() == experience(probability, whole)[0][:120].tolist()
