"""A model's figures. Expected numbers are worked by hand from the small model below."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import expit, logit

from riskmodels.failure import DRIVERS, failure_risk, grade, model_from_toml, model_to_toml, shipped_model
from riskmodels.failure.drivers import MARKET_KNOTS, STATEMENT_KNOTS
from riskmodels.failure.model import PARTS, Blend, FailureModel, Source
from riskmodels.failure.scorecard import Curve, Scorecard
from riskmodels.failure.spread import SpreadRule


def each_year(*row):
    return np.array([row] * 3, float)


SMALL = FailureModel(
    "small",
    0.01,
    Scorecard(
        np.array([-6.0, -5, -4]),
        {
            "equity_to_assets": Curve(np.array([0.1, 0]), 0.1, each_year(0, 4)),
            "roa": Curve(np.array([0.01, -0.01]), 0.01, each_year(0, 2), each_year(0.5, 1.5), 0.6),
        },
        n_failures=50,
    ),
    Scorecard(np.full(3, -4.0), {"recent_equity_vol": Curve(np.array([0.2, 1]), 0.2, each_year(0, 4))}, 30),
    Blend(np.full(3, 1.0), np.full(3, 0.5), np.full(3, 0.75)),
    SpreadRule(np.log(0.1), 0.5),
    dict.fromkeys(PARTS, Source('a "quoted" name', date(2020, 1, 1))),
)
NAN = np.nan


def test_each_basis_gives_the_sum_of_its_curves():
    risk = failure_risk(
        SMALL,
        {
            "equity_to_assets": [0.05, 0.05, -0.3, NAN, 0.05, NAN],
            "roa": [0, NAN, -1, NAN, 0, 0],
            "recent_equity_vol": [NAN, NAN, NAN, 0.6, 0.6, NAN],
        },
    )
    # -6 + 2 + 1; the same with roa's stand-in of 1; both curves at their ends; -4 + 2; 1 - 3 / 2 - 2 * 3 / 4.
    assert logit(risk.probability[0]) == pytest.approx([-3, -3, 0, -2, -2, NAN], nan_ok=True)
    assert risk.basis.tolist() == ["statements"] * 3 + ["market", "both", ""]
    assert risk.probability[2, 0] == pytest.approx(1 - expit(3) * expit(2) * expit(1))
    assert np.isnan(risk.contributions["roa"][1])
    assert risk.contributions["equity_to_assets"][:2] == pytest.approx([2, 2.5])
    assert risk.by_statements_alone[4] == pytest.approx(expit(-3))


def test_the_interval_allows_for_the_fit_the_level_the_year_and_unknown_drivers():
    risk = failure_risk(SMALL, {"equity_to_assets": 0.05, "roa": [0, NAN]})
    variance = np.array([0, 0.6**2]) + 5 / 50 + 1 / 2 + 0.8**2
    assert logit(risk.upper[0]) == pytest.approx(-3 + 1.644854 * np.sqrt(variance))
    assert logit(risk.lower[0]) == pytest.approx(-3 - 1.644854 * np.sqrt(variance))


def test_a_long_run_rate_scales_the_odds():
    risk = failure_risk(SMALL, {"equity_to_assets": 0.1, "roa": [0.01, 0.01]}, long_run_rate=[0.01, 0.03])
    assert logit(risk.probability[0]) == pytest.approx([-6, -6 + np.log(3)])


@given(
    st.fixed_dictionaries({}, optional={name: st.floats(-1, 2) for name in DRIVERS}), st.sampled_from(DRIVERS)
)
def test_in_the_shipped_model_a_worse_driver_never_lowers_the_risk_and_the_reasons_add_up(bank, driver):
    knots = (STATEMENT_KNOTS | MARKET_KNOTS)[driver]
    values = np.linspace(2 * knots[0] - knots[1], 2 * knots[-1] - knots[-2], 30)
    risk = failure_risk(shipped_model(), {"equity_to_assets": 0.07} | bank | {driver: values})
    assert (np.diff(risk.probability, axis=1) >= -1e-15).all()
    assert (np.diff(risk.probability, axis=0) > 0).all()
    assert ((risk.lower < risk.probability) & (risk.probability < risk.upper)).all()
    assert np.nansum(list(risk.contributions.values()), axis=0) == pytest.approx(logit(risk.probability[0]))


def test_grades_start_at_their_floors():
    assert grade([0, 0.00099, 0.001, 0.03, 1, NAN]).tolist() == [
        "minimal",
        "minimal",
        "low",
        "high",
        "severe",
        "",
    ]


def test_a_spread_follows_its_power_law_until_that_would_not_pay_for_the_expected_loss():
    hazards = np.array([[0.0004, 0.25], [0.0008, 0.5], [0.0012, 0.75]])
    assert SMALL.spread.spread(-np.expm1(-hazards)) == pytest.approx([0.1 * 0.02, 0.6 * 0.75 / 5])


def test_a_misspelt_driver_is_refused():
    with pytest.raises(ValueError, match="equity_ratio is not a driver"):
        failure_risk(SMALL, {"equity_ratio": 0.1})


def test_a_model_survives_its_file():
    text = model_to_toml(replace(SMALL, name="بنك\n"))
    read = model_from_toml(text)
    assert (read.name, read.sources, model_to_toml(read)) == ("بنك\n", SMALL.sources, text)
    bank = {"equity_to_assets": 0.03, "recent_equity_vol": 0.5}
    assert failure_risk(read, bank).upper == pytest.approx(failure_risk(SMALL, bank).upper)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("format = 1", "format = 3", "its format is 3"),
        ("format = 1", "format = ", "line 4"),
        ("[0.0, 2.0]", "[2.0, 0.0]", r"\[statements.drivers.roa\], log-odds .* must not fall"),
        ("[0.0, 2.0]", "[0.0, nan]", "must lie within"),
        ("knots = [0.01, -0.01]", "knots = [0.01]", "two or more knots"),
        ("drivers.roa", "drivers.roe", "roe is not one of the drivers"),
        ("n_failures = 30", "", r"\[market\] has no n_failures"),
        ("vintage = 2020-01-01", 'vintage = "2020"', "vintage must be a date"),
        ("market = [0.75, 0.75, 0.75]", "market = 0.75", r"\[both\], .* need 3 finite numbers"),
    ],
)
def test_a_damaged_file_is_refused_with_its_fault(old, new, words):
    assert old in model_to_toml(SMALL)
    with pytest.raises(ValueError, match=words):
        model_from_toml(model_to_toml(SMALL).replace(old, new))
