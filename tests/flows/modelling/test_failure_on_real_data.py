"""The failure probability on real banks. The limits are the project's targets; the manual has the figures."""

from importlib.resources import files

import numpy as np
import pytest

from benchmarks.failure_model import Study, scores
from flows.commands.fit import write_fit
from flows.common.workspace import Workspace
from riskmodels.failure import DRIVERS, failure_risk, model_from_toml, shipped_model


def test_every_pakistani_bank_has_a_believable_probability_and_spread_in_2022(pakistan):
    rows = pakistan.frame("from bank_period where frequency = 'year' and period_end = '2022-12-31'")
    assert rows.failure_probability.count() == 14
    assert 0.001 < rows.failure_probability.median() < 0.05
    assert rows.spread_bp.between(10, 1000).all()


def test_the_implied_spread_is_near_the_us_quotes(us):
    miss = (
        "select value from fact_model_validation where metric = 'spread_miss_factor' and method = 'implied'"
    )
    assert us.value(miss) < 1.8


@pytest.mark.slow
def test_the_fit_command_gives_the_shipped_model(shared_data, tmp_path):
    names = ("us-banks-2001-2020", "us-2002-2019", "europe-2001-2017")
    write_fit([Workspace(shared_data / name) for name in names], tmp_path / "new.toml", None, "bankrisk-2020")
    new = model_from_toml((tmp_path / "new.toml").read_text(encoding="utf-8"))
    remedy = f"refit {files('riskmodels.failure') / 'shipped.toml'}, and measure the model card again"
    assert new.sources == shipped_model().sources, remedy
    rng = np.random.default_rng(0)
    banks = {name: np.where(rng.random(500) < 0.3, np.nan, rng.uniform(-0.05, 0.3, 500)) for name in DRIVERS}
    # Another BLAS may move the fourth decimal, to which the file is rounded.
    expected = pytest.approx(failure_risk(shipped_model(), banks).probability, rel=0.005, nan_ok=True)
    assert failure_risk(new, banks).probability == expected, remedy


@pytest.mark.slow
def test_us_banks_that_the_fit_never_saw_are_ranked_and_warned_of(shared_data, tmp_path):
    study = Study(shared_data, tmp_path)
    found = scores(study.run("left out", study.halves[1], study.fit("other half", study.half(0)), "quarter"))
    assert found["auc"] >= 0.965
    assert found["auc_3_years"] >= 0.9
    assert found["caught"] >= 0.78
    assert 0.5 <= found["expected_over_observed"] <= 2
    assert found["warned_before"] >= 0.7
    assert found["warned_otherwise"] <= 0.05
