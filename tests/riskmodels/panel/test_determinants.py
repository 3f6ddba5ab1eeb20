"""Unless a test says otherwise, "plm" is R's plm 2.6.2 and "clubSandwich" is version 0.5.8.

clubSandwich was given `lm` fits: with firm dummies for fixed effects, and on the data quasi-demeaned
by plm's theta for random effects and Mundlak's test. Its HTZ test prints delta and F = delta W / k,
from which Wald's W follows.
"""

import math
from dataclasses import fields, is_dataclass

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from hypothesis import given, settings
from hypothesis import strategies as st
from linearmodels.panel import PanelOLS, PooledOLS, RandomEffects
from numpy.testing import assert_allclose
from scipy import stats
from statsmodels.stats.outliers_influence import variance_inflation_factor

from riskmodels.panel.determinants import determinants
from riskmodels.panel.regressions import Model
from riskmodels.panel.results import Reason
from riskmodels.panel.specification import TEST_NAMES

POOLED, FIXED, RANDOM = Model


@pytest.fixture
def grunfeld(shared_data):
    return pd.read_csv(shared_data / "benchmarks" / "grunfeld.csv")


def study_of(data, names=("value", "capital")):
    return determinants(data.inv, {x: data[x] for x in names}, data.firm, data.year, dependent_name="inv")


def column(study, model, field):
    return [getattr(each, field) for each in study.regressions[model].coefficients]


def clustered(study, model):
    coefficients = study.regressions[model].coefficients
    return [(x.clustered_std_error, x.clustered.df, x.clustered.p_value) for x in coefficients]


def reasons(dropped):
    return {each.name: each.reason for each in dropped}


def floats_in(result):
    if is_dataclass(result):
        result = tuple(getattr(result, field.name) for field in fields(result))
    if isinstance(result, dict):
        result = tuple(result.values())
    if isinstance(result, tuple):
        return [number for part in result for number in floats_in(part)]
    return [result] if isinstance(result, float) else []


def test_the_overall_fit_matches_linearmodels_and_statsmodels_on_an_unbalanced_panel(grunfeld):
    data = grunfeld.sample(150, random_state=0)
    study, panel = study_of(data), data.set_index(["firm", "year"]).sort_index()
    x = sm.add_constant(panel[["value", "capital"]])
    peers = {POOLED: PooledOLS(panel.inv, x), FIXED: PanelOLS(panel.inv, x, entity_effects=True)}
    for model, peer in peers.items():
        ours, theirs = study.regressions[model].overall_f, peer.fit().f_statistic
        assert (ours.statistic, ours.df, ours.df_denominator) == pytest.approx(
            (theirs.stat, theirs.df, theirs.df_denom)
        )
    pooled, plain = study.regressions[POOLED], sm.OLS(panel.inv, x).fit()
    assert pooled.adjusted_r_squared == pytest.approx(plain.rsquared_adj)
    assert pooled.overall_f.p_value == pytest.approx(plain.f_pvalue, rel=1e-9, abs=0)


def test_the_overall_fit_of_random_effects_follows_from_plms_r_squared(grunfeld):
    random, r_squared = study_of(grunfeld).regressions[RANDOM], 0.7695027
    assert random.overall_f.statistic == pytest.approx(r_squared / 2 / ((1 - r_squared) / 197))
    assert random.adjusted_r_squared == pytest.approx(1 - (1 - r_squared) * 199 / 197)


def test_p_values_of_correlations_match_scipy(grunfeld):
    data = grunfeld.sample(30, random_state=0)
    pairs = study_of(data).correlations
    expected = [stats.pearsonr(data[pair.first], data[pair.second]).pvalue for pair in pairs]
    assert len(pairs) == 3
    assert [pair.p_value for pair in pairs] == pytest.approx(expected, rel=1e-9, abs=0)


@pytest.mark.parametrize(
    ("model", "estimates", "errors", "r_squared"),
    [
        (POOLED, [-42.71436944, 0.1155621564, 0.2306784887], [9.511676, 0.00583571, 0.0254758], 0.812408),
        (FIXED, [0.1101238041, 0.3100653413], [0.01185669, 0.0173545], 0.7667576),
        (RANDOM, [-57.8344149, 0.1097811522, 0.3081129828], [28.898935, 0.01049266, 0.01718047], 0.7695027),
    ],
)
def test_grunfeld_regressions_match_plm(grunfeld, model, estimates, errors, r_squared):
    study = study_of(grunfeld)
    assert_allclose(column(study, model, "estimate"), estimates, rtol=1e-8)
    assert_allclose(column(study, model, "std_error"), errors, rtol=1e-6)
    assert study.regressions[model].r_squared == pytest.approx(r_squared)


def test_grunfeld_specification_tests_match_plm_and_clubsandwich(grunfeld):
    study = study_of(grunfeld)
    effects, _, hausman, mundlak = (study.tests[name] for name in TEST_NAMES)
    assert (effects.statistic, effects.df, effects.df_denominator) == pytest.approx((49.1766255, 9, 188))
    assert (hausman.statistic, hausman.df) == pytest.approx((2.330366894, 2))
    assert hausman.p_value == pytest.approx(math.exp(-2.330366894 / 2))
    assert mundlak.statistic == pytest.approx(2 * 1.790051116 / 0.693587583)
    assert study.preferred == RANDOM


def test_grunfeld_clustered_errors_match_clubsandwich(grunfeld):
    study = study_of(grunfeld)
    expected = {
        POOLED: [(0.01624507778, 2.342616413, 0.0123336861), (0.11046762092, 2.863484619, 0.1323144002)],
        FIXED: [(0.02063110683, 1.812568403, 0.04102178928), (0.08267530205, 1.799531193, 0.07552868862)],
        RANDOM: [(0.01706533476, 1.899003427, 0.0264914162), (0.08552329292, 1.822645887, 0.07921155223)],
    }
    for model, slopes in expected.items():
        assert_allclose(clustered(study, model)[-2:], slopes, rtol=1e-7)


def test_an_unbalanced_shuffled_panel_matches_plm_and_clubsandwich(grunfeld):
    data = grunfeld.query("year >= 1934 + firm").sample(frac=1, random_state=0)
    study = study_of(
        data.assign(firm=data.firm.astype(str), year=pd.to_datetime(data.year.astype(str), format="%Y"))
    )
    assert_allclose(column(study, FIXED, "estimate"), [0.1120136847, 0.332413929], rtol=1e-8)
    assert_allclose(column(study, RANDOM, "estimate"), [-73.00771153, 0.111540889, 0.3296785853], rtol=1e-8)
    assert_allclose(clustered(study, RANDOM)[0], (36.48503299, 8.8282095, 0.07704188653), rtol=1e-7)
    assert study.tests["hausman"].statistic == pytest.approx(2.080689994)
    assert study.tests["mundlak"].statistic == pytest.approx(2 * 3.219550242 / 0.6955429433)


@pytest.mark.parametrize(("share_kept", "effect_sd"), [(1, 1), (0.6, 1), (0.6, 0)])
def test_regressions_match_linearmodels(share_kept, effect_sd):
    rng = np.random.default_rng(0)
    data = pd.DataFrame(rng.standard_normal((400, 2)), columns=["value", "inv"])
    data["firm"], data["year"] = np.divmod(data.index, 10)
    data["rate"], data["age"] = rng.standard_normal(10)[data.year], rng.standard_normal(40)[data.firm]
    data["inv"] += data.value + effect_sd * rng.standard_normal(40)[data.firm]
    data = data[rng.random(400) < share_kept]
    names, panel = ["value", "rate", "age"], data.set_index(["firm", "year"])
    peers = {
        POOLED: PooledOLS(panel.inv, sm.add_constant(panel[names])).fit(),
        FIXED: PanelOLS(panel.inv, panel[["value", "rate"]], entity_effects=True).fit(),
        RANDOM: RandomEffects(panel.inv, sm.add_constant(panel[names])).fit(small_sample=True),
    }

    study = study_of(data, names)

    for model, peer in peers.items():
        assert_allclose(column(study, model, "estimate"), peer.params, rtol=1e-9)
        assert_allclose(column(study, model, "std_error"), peer.std_errors, rtol=1e-9)
        assert study.regressions[model].r_squared == pytest.approx(peer.rsquared)
        assert study.regressions[model].df_residual == peer.df_resid
    share = peers[RANDOM].variance_decomposition["Percent due to Effects"]
    assert study.regressions[RANDOM].effect_share == pytest.approx(share)


def test_a_negative_hausman_is_invalid_and_stands_beside_the_robust_test(grunfeld):
    tests = study_of(grunfeld.query("year >= 1945")).tests
    # plm prints the absolute value, 116.24, with a p-value near 0.
    assert (tests["hausman"].statistic, tests["hausman"].p_value) == (None, None)
    assert tests["hausman"].refusal.reason == Reason.INVALID
    assert "-116.24" in tests["hausman"].refusal.detail
    assert tests["mundlak"].statistic == pytest.approx(2 * 2.164994256 / 0.6817637074)  # clubSandwich


def test_diagnostics_match_statsmodels_and_scipy(grunfeld):
    grunfeld["size"] = np.log(grunfeld.value)
    names = ["value", "capital", "size"]
    design = sm.add_constant(grunfeld[names])
    dummies = pd.get_dummies(grunfeld.firm, drop_first=True, dtype=float)
    pooled = sm.OLS(grunfeld.inv, design).fit()

    study = study_of(grunfeld, names)

    lr = study.tests["redundant_effects_lr"]
    peer = sm.OLS(grunfeld.inv, design.join(dummies)).fit().compare_lr_test(pooled)
    assert_allclose((lr.statistic, lr.p_value, lr.df), peer)
    assert_allclose([test.p_value for test in column(study, POOLED, "classical")], pooled.pvalues)
    vifs = [variance_inflation_factor(design.to_numpy(), i) for i in (1, 2, 3)]
    assert [each.vif for each in study.descriptives] == pytest.approx([None, *vifs])
    for each in study.descriptives:
        values = grunfeld[each.name]
        expected = [*values.agg(["mean", "median", "std", "min", "max"]), *stats.jarque_bera(values)]
        test = each.jarque_bera
        assert_allclose([each.mean, each.median, each.sd, each.min, each.max], expected[:5])
        assert_allclose([test.statistic, test.p_value], expected[5:])
        assert each.kurtosis == pytest.approx(stats.kurtosis(values, fisher=False))
    assert len(study.correlations) == 6
    for pair in study.correlations:
        assert pair.value == pytest.approx(grunfeld[pair.first].corr(grunfeld[pair.second]))


def test_units_change_only_the_coefficients(grunfeld):
    plain = study_of(grunfeld)
    scaled = study_of(grunfeld.assign(value=grunfeld.value * 1e12, capital=grunfeld.capital * 1e-9))
    assert_allclose(floats_in(scaled.tests), floats_in(plain.tests), rtol=1e-8)
    for model in Model:
        restored = np.multiply(column(scaled, model, "estimate")[-2:], [1e12, 1e-9])
        assert_allclose(restored, column(plain, model, "estimate")[-2:], rtol=1e-9)


def test_a_large_offset_changes_no_slope(grunfeld):
    plain, shifted = study_of(grunfeld), study_of(grunfeld.assign(value=grunfeld.value + 1e10))
    for model in Model:
        # The offset itself rounds away seven digits of the regressor.
        assert_allclose(column(shifted, model, "estimate")[-2:], column(plain, model, "estimate")[-2:], 1e-6)
        assert_allclose(clustered(shifted, model)[-2:], clustered(plain, model)[-2:], 1e-6)


def test_unusable_regressors_are_listed_and_change_nothing(grunfeld):
    extra = {
        "absent": np.nan,
        "sparse": np.log(grunfeld.value).where(grunfeld.year > 1950),
        "flat": 0.1,
        "total": (grunfeld.value + grunfeld.capital + 7).where(grunfeld.year > 1936),
    }
    study = study_of(grunfeld.assign(**extra), ["value", "capital", *extra])
    assert reasons(study.dropped) == {
        "absent": Reason.ABSENT,
        "sparse": Reason.SPARSE,
        "flat": Reason.CONSTANT,
        "total": Reason.COLLINEAR,
    }
    assert study.dropped[-1].detail.endswith("value, capital")
    assert study.regressions == study_of(grunfeld).regressions


def test_a_few_gaps_cost_their_rows_and_not_the_regressor(grunfeld):
    study = study_of(grunfeld.assign(capital=grunfeld.capital.where(grunfeld.year > 1935, np.inf)))
    assert (study.n_obs, study.n_incomplete, study.n_periods) == (190, 10, 19)
    assert study.regressions == study_of(grunfeld.query("year > 1935")).regressions


def test_a_bank_trait_is_dropped_from_fixed_effects_alone(grunfeld):
    study = study_of(grunfeld.assign(listed=grunfeld.firm % 2 * 0.1), ["listed", "value", "capital"])
    assert reasons(study.regressions[FIXED].dropped) == {"listed": Reason.ABSORBED}
    assert_allclose(column(study, FIXED, "estimate"), column(study_of(grunfeld), FIXED, "estimate"))
    assert column(study, RANDOM, "term") == ["constant", "listed", "value", "capital"]
    assert (study.tests["redundant_effects_f"].df, study.tests["mundlak"].df) == (8, 2)


def test_a_coefficient_that_one_bank_determines_has_no_clustered_test(grunfeld):
    data = grunfeld.assign(rescued=(grunfeld.firm == 3) & (grunfeld.year > 1945))
    value, _, rescued = study_of(data, ["value", "capital", "rescued"]).regressions[FIXED].coefficients
    assert rescued.clustered.refusal.reason == Reason.TOO_FEW_BANKS
    assert rescued.clustered_std_error is None
    assert value.clustered.refusal is None


SLOPES = {"size": 0.8, "npa_ratio": -1.5, "noise": 0.0, "policy_rate": -0.5}


def planted(seed, effect_sd, confounding, n_banks=60, n_years=10):
    rng = np.random.default_rng(seed)
    bank, year = np.divmod(np.arange(n_banks * n_years), n_years)
    effect = effect_sd * rng.standard_normal(n_banks)[bank]
    x = {name: rng.standard_normal(n_banks)[bank] + rng.standard_normal(bank.size) for name in SLOPES}
    x["size"] += confounding * effect
    x["policy_rate"] = rng.standard_normal(n_years)[year]
    y = 2 + sum(slope * x[name] for name, slope in SLOPES.items()) + effect + rng.normal(0, 0.5, bank.size)
    return determinants(np.where(rng.random(bank.size) < 0.1, np.nan, y), x, bank, year)


@pytest.mark.parametrize(
    ("effect_sd", "confounding", "model"), [(0, 0, POOLED), (1, 0, RANDOM), (1, 2, FIXED)]
)
def test_planted_coefficients_and_the_right_model_are_recovered(effect_sd, confounding, model):
    study = planted(0, effect_sd, confounding)
    assert study.preferred == model
    # Standard errors are about 0.025.
    assert_allclose(column(study, model, "estimate")[-4:], list(SLOPES.values()), atol=0.08)


def test_a_macro_series_carries_a_caveat_and_is_no_mundlak_contrast():
    study = planted(0, 1, 0)
    assert [x.term for x in study.regressions[FIXED].coefficients if x.clustered.caveat] == ["policy_rate"]
    assert study.tests["mundlak"].df == 3


@pytest.mark.parametrize(
    ("spoil", "reason"),
    [
        (lambda d: d.head(0), Reason.TOO_FEW_OBSERVATIONS),
        (lambda d: d.assign(inv=np.nan), Reason.TOO_FEW_OBSERVATIONS),
        (lambda d: d.query("firm <= 3 and year == 1940"), Reason.TOO_FEW_OBSERVATIONS),
        (lambda d: d.query("firm <= 2"), Reason.TOO_FEW_BANKS),
        (lambda d: d.assign(inv=0.3), Reason.CONSTANT),
        (lambda d: d.assign(value=np.nan, capital=1.0), Reason.NO_VARIABLES),
        (lambda d: pd.concat([d, d.head(1)]), Reason.DUPLICATE_ROWS),
    ],
)
def test_a_study_that_cannot_be_estimated_says_why_everywhere(grunfeld, spoil, reason):
    study = study_of(spoil(grunfeld))
    parts = [study, *study.regressions.values(), *study.tests.values()]
    assert [part.refusal.reason for part in parts] == [reason] * 8
    assert study.preferred is None


@pytest.mark.parametrize(
    ("spoil", "expected", "preferred"),
    [
        (lambda d: d.query("year == 1940"), [None, *[Reason.TOO_FEW_OBSERVATIONS] * 2], None),
        (lambda d: d.query("firm <= 3"), [None, None, Reason.TOO_FEW_BANKS], FIXED),
        (lambda d: d.assign(inv=d.value + 1), [Reason.DEGENERATE] * 3, None),
        (lambda d: d.assign(inv=d.firm * 0.1), [None, *[Reason.DEGENERATE] * 2], None),
    ],
)
def test_each_model_stands_or_falls_alone(grunfeld, spoil, expected, preferred):
    study = study_of(spoil(grunfeld))
    assert [each.refusal and each.refusal.reason for each in study.regressions.values()] == expected
    assert study.preferred == preferred


@settings(max_examples=60)
@given(st.integers(0, 2**32), st.integers(3, 8), st.integers(1, 6), st.integers(1, 6))
def test_awkward_panels_give_finite_figures_or_reasons(seed, n_banks, n_years, n_regressors):
    rng = np.random.default_rng(seed)
    bank, year = np.divmod(np.arange(n_banks * n_years), n_years)

    def awkward():
        noise = rng.standard_normal(bank.size)
        kinds = [noise, noise, noise.round(), noise[bank], noise[year], bank == 0, bank + year, noise + 1e6]
        values = kinds[rng.integers(len(kinds))] * 10.0 ** rng.integers(-12, 13)
        return np.where(rng.random(bank.size) < rng.choice([0, 0, 0.1, 0.5]), np.nan, values)

    study = determinants(awkward(), {f"x{i}": awkward() for i in range(n_regressors)}, bank, year)

    assert np.isfinite(floats_in(study)).all()
    assert len(study.regressors) + len(study.dropped) == n_regressors
    for test in study.tests.values():
        assert (test.p_value is None) == (test.refusal is not None)
    for regression in study.regressions.values():
        assert bool(regression.coefficients) == (regression.refusal is None)
