"""Learning a country's level and slope, and judging a fit, on banks whose true hazard is known."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from riskmodels.failure import failure_risk, fit_model, model_from_toml, model_to_toml, shipped_model
from riskmodels.failure.comparison import cross_validate
from tests.riskmodels.failure.test_fit import QUARTERS, simulated


def test_an_unknown_country_starts_wide_and_learns_its_level_from_what_was_known_by_then():
    history = simulated()
    panel, fails, judged = history.panel, history.outcomes.fails[0], history.outcomes.is_judged[0]
    risk = failure_risk(shipped_model(), history.drivers, panel)
    first, later = panel.date == QUARTERS[0], judged & (panel.date >= QUARTERS[8])
    assert (risk.is_level_assumed[first].all(), risk.is_level_assumed[later].any()) == (True, False)
    width = risk.upper[0] / risk.lower[0]
    assert width[first].min() > 10 * np.median(width[later])
    assert risk.probability[0, later].sum() / fails[later].sum() == pytest.approx(1, abs=0.25)

    known_by_then = np.where(panel.failed_on <= QUARTERS[9], panel.failed_on, np.datetime64("NaT"))
    earlier = failure_risk(shipped_model(), history.drivers, replace(panel, failed_on=known_by_then))
    by_then = panel.date <= QUARTERS[9]
    assert (earlier.probability[:, by_then] == risk.probability[:, by_then]).all()


def test_books_that_say_nothing_lose_their_slope():
    history = simulated()
    noise = {"equity_to_assets": np.random.default_rng(0).uniform(0.02, 0.13, 1200)[history.bank]}
    last = history.panel.date == QUARTERS[-1]

    def spread(**options):
        probability = failure_risk(shipped_model(), noise, history.panel, **options).probability[0, last]
        return np.log(probability).std()

    assert spread() < spread(learns_from_failures=False) / 3


def test_a_history_of_under_two_years_is_enough_to_fit():
    model = fit_model("ours", [replace(simulated(), known_until=date(2001, 12, 31))], shipped_model())
    assert model.statements.n_failures > 100
    assert model_to_toml(model_from_toml(model_to_toml(model))) == model_to_toml(model)


@pytest.mark.parametrize("is_telling", [True, False])
def test_cross_validation_favours_a_fit_only_where_it_knows_more(is_telling):
    history = simulated(n_banks=400)
    equity = history.drivers["equity_to_assets"]
    noise = np.random.default_rng(1).uniform(0.02, 0.13, 400)[history.bank]
    drivers = (
        {"equity_to_assets": noise, "rank_of_ours": equity}
        if is_telling
        else {"equity_to_assets": equity, "rank_of_ours": noise}
    )
    peers = np.unique(history.panel.date, return_inverse=True)[1]
    found = cross_validate(
        [replace(history, drivers=drivers, panel=replace(history.panel, peers=peers))], shipped_model()
    )
    assert found.favours_own == is_telling
    assert (found.auc["equity_to_assets"] == pytest.approx(0.5, abs=0.1)) == is_telling
