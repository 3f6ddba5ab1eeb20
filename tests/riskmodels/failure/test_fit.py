"""The fit, on banks whose true hazard is known."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy.special import expit, logit

from riskmodels.failure import History, Panel, failure_risk, fit_model, shipped_model
from riskmodels.failure.logit import fit_logit

QUARTERS = pd.date_range("2000-03-31", periods=24, freq="QE").to_numpy("M8[D]")


def true_log_odds(equity, bad_loans):
    return -5.5 + 30 * (0.13 - equity) + 25 * bad_loans


def simulated(n_banks=1200, early_hazard=1.0, reports_bad_loans_from=0):
    rng = np.random.default_rng(3)
    equity = rng.uniform(0.02, 0.13, n_banks)
    bad_loans = np.clip(rng.normal(0.05 - 0.3 * equity, 0.015), 0, 0.08)
    yearly = -np.log1p(-expit(true_log_odds(equity, bad_loans)))
    hazard = yearly[:, None] / 4 * np.where(np.arange(24) < 8, early_hazard, 1)
    fails = rng.random(hazard.shape) < -np.expm1(-hazard)
    last = np.where(fails.any(axis=1), fails.argmax(axis=1), 23)
    bank, quarter = np.nonzero(np.arange(24) <= last[:, None])
    failed_on = np.where(fails.any(axis=1), QUARTERS[last] + 40, np.datetime64("NaT"))[bank]
    drivers = {
        "equity_to_assets": equity[bank],
        "npl_to_assets": np.where(quarter >= reports_bad_loans_from, bad_loans[bank], np.nan),
    }
    panel = Panel(np.zeros_like(bank), QUARTERS[quarter], failed_on, np.full(len(bank), 0.25))
    everywhere = np.ones(len(bank), bool)
    return History("made up", drivers, panel, bank, date(2005, 12, 31), everywhere, everywhere * np.nan)


def test_without_penalty_or_bounds_it_is_the_logit_of_statsmodels():
    rng = np.random.default_rng(0)
    design = sm.add_constant(rng.normal(size=(500, 2)))
    fails, weights = rng.random(500) < expit(design @ [-1, 1, -0.5]), rng.integers(1, 4, 500)
    peer = sm.GLM(fails, design, sm.families.Binomial(), freq_weights=weights).fit().params
    free = fit_logit(design, fails, weights, np.zeros((3, 3)), np.full(3, -np.inf), np.zeros(3))
    assert free == pytest.approx(peer, abs=1e-6)
    assert fit_logit(design, fails, weights, np.zeros((3, 3)), np.array([-np.inf, 0, 0]), np.zeros(3))[2] == 0


def test_it_recovers_the_true_hazard_and_keeps_the_parts_that_it_has_no_data_for():
    model = fit_model("ours", [simulated()], shipped_model())
    equity, bad_loans = np.array([0.1, 0.06, 0.06, 0.03]), np.array([0.02, 0.01, 0.05, 0.04])
    risk = failure_risk(model, {"equity_to_assets": equity, "npl_to_assets": bad_loans})
    # About 400 failures leave a standard error near 0.2 at any one point.
    assert logit(risk.probability[0]) == pytest.approx(true_log_odds(equity, bad_loans), abs=0.45)
    assert list(model.statements.curves) == ["equity_to_assets", "npl_to_assets"]
    assert model.market is shipped_model().market
    assert model.vintage("statements") == date(2005, 12, 31)
    assert model.vintage("both") == shipped_model().vintage("market")


def test_a_blank_item_is_no_evidence_though_it_was_blank_only_in_the_bad_years():
    history = simulated(early_hazard=5, reports_bad_loans_from=8)
    model = fit_model("ours", [history], shipped_model())
    later = np.isfinite(history.drivers["npl_to_assets"])
    known = {name: values[later] for name, values in history.drivers.items()}
    reported, blank = (
        failure_risk(model, drivers).probability[0].mean()
        for drivers in (known, known | {"npl_to_assets": np.nan})
    )
    assert blank / reported == pytest.approx(1, abs=0.15)


def test_a_system_with_no_failure_on_record_is_not_taken_for_a_safe_one():
    history = simulated(n_banks=150)
    silent = replace(
        history, panel=replace(history.panel, failed_on=history.panel.failed_on + np.timedelta64("NaT"))
    )
    alone, together = (fit_model("ours", each, shipped_model()) for each in ([history], [history, silent]))
    assert together.long_run_rate == alone.long_run_rate
    assert together.sources == alone.sources
