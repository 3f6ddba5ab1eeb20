"""The failure probability on real banks. The limits are the project's targets; the manual has the figures."""

import re
from importlib.resources import files

import numpy as np
import pytest

from benchmarks.failure_model import ABROAD, AT_HOME, Study, scores
from flows.commands.fit import workspace_history, write_fit
from flows.common.workspace import Workspace
from flows.errors import InputError
from riskmodels.failure import DRIVERS, failure_risk, fit_model, shipped_model
from tests.workspaces import Folder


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


@pytest.fixture(scope="module")
def histories(shared_data):
    return {name: workspace_history(Workspace(shared_data / name), None) for name in (*AT_HOME, *ABROAD)}


@pytest.mark.slow
@pytest.mark.xdist_group("histories")
@pytest.mark.parametrize("name", ["russia-2015-2017", "brazil-2000-2024"])
def test_a_country_that_the_fit_left_out_soon_has_its_own_level(histories, name, monkeypatch):
    # No country abroad has a part in the curves, and fitting them again would only take time.
    cards = {"equity_to_assets": shipped_model().statements, "recent_equity_vol": shipped_model().market}
    monkeypatch.setattr("riskmodels.failure.fit.fit_scorecard", lambda knots, *_: cards[next(iter(knots))])
    model = fit_model("left out", [each for key, each in histories.items() if key != name], shipped_model())
    history = histories[name]
    assert history.panel.names[0] not in model.countries.others
    judged = history.outcomes.is_judged[0] & (history.panel.date >= np.datetime64(ABROAD[name]))
    probability = failure_risk(model, history.drivers, history.panel).probability[0]
    assert 0.4 <= probability[judged].sum() / history.outcomes.fails[0, judged].sum() <= 2.5


@pytest.mark.slow
def test_a_fit_to_russias_own_ratios_beats_the_shipped_model_and_runs(shared_data, tmp_path, capsys):
    folder = Folder.copy_of(shared_data / "russia-2015-2017", tmp_path / "russia")
    own = ("instant_liquidity", "current_liquidity", "provisioned_share", "collateral_share", "in_moscow")
    frequencies = 'periods.frequencies = ["quarter"]\n'
    declared = frequencies + "".join(f'statements.items.{name}.kind = "number"\n' for name in own)
    write_fit([Workspace(folder.configure(declared).root)], folder.root / "ours.toml", None, None)
    said = " ".join(capsys.readouterr().out.split())
    assert float(re.search(r"had not seen ([\d.]+)", said)[1]) >= 0.7
    assert "Use this fit" in said

    folder.configure(declared + 'failure.model = "ours.toml"').only("fact_failure_drivers", models=[]).run()
    assert {"rank_of_size", "rank_of_in_moscow"} < set(folder.frame("from fact_failure_drivers").driver)
    with pytest.raises(InputError, match="ranks banks by instant_liquidity, and the settings declare no"):
        folder.configure(frequencies + 'failure.model = "ours.toml"').run()


@pytest.mark.slow
@pytest.mark.xdist_group("histories")
def test_a_fit_to_the_seven_systems_gives_the_shipped_model(histories):
    new = fit_model("bankrisk-2026", list(histories.values()), shipped_model())
    assert vars(new.countries.prior) == pytest.approx(vars(shipped_model().countries.prior), rel=0.005)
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
