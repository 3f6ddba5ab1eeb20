import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from statsmodels.multivariate.pca import PCA

from riskmodels.panel.indexes import principal_index
from riskmodels.panel.results import Reason


@pytest.fixture
def ratios():
    rng = np.random.default_rng(0)
    factor = rng.standard_normal(200)
    slopes = {"cash": 1.0, "investments": 0.6, "loans": -0.8}
    return {name: 3 + slope * factor + 0.5 * rng.standard_normal(200) for name, slope in slopes.items()}


def loadings(index):
    return {each.name: each.loading for each in index.loadings}


def test_it_matches_statsmodels(ratios):
    peer = PCA(np.column_stack(list(ratios.values())), standardize=True)
    sign = np.sign(peer.loadings[0, 0])

    index = principal_index(ratios)

    assert_allclose(list(loadings(index).values()), sign * peer.loadings[:, 0])
    assert_allclose(index.scores, sign * peer.factors[:, 0] / peer.factors[:, 0].std(ddof=1))
    assert index.explained_share == pytest.approx(peer.rsquare[1])


def test_the_published_weights_rebuild_the_scores(ratios):
    index = principal_index(ratios)
    assert_allclose(sum(x.weight * (ratios[x.name] - x.mean) / x.sd for x in index.loadings), index.scores)


def test_the_first_usable_ratio_fixes_the_sign(ratios):
    scores = principal_index(ratios).scores
    loans_first = {"absent": np.full(200, np.nan), "loans": ratios["loans"]} | ratios
    assert_allclose(principal_index({name: -x for name, x in ratios.items()}).scores, -scores)
    assert_allclose(principal_index(loans_first).scores, -scores)
    assert_allclose(principal_index(loans_first, inverse=["loans"]).scores, scores)


def test_units_do_not_matter(ratios):
    scaled = ratios | {"cash": ratios["cash"] * 1e12}
    assert_allclose(principal_index(scaled).scores, principal_index(ratios).scores)


def test_unusable_ratios_are_listed_and_cost_no_rows(ratios):
    ratios["cash"][:2] = np.nan, np.inf
    extra = {
        "absent": [None] * 200,
        "sparse": np.where(np.arange(200) < 50, ratios["loans"], np.nan),
        "flat": np.where(np.arange(200) < 150, 0.1, np.nan),
    }

    index = principal_index(ratios | extra)

    assert [(x.name, x.reason) for x in index.dropped] == [
        ("absent", Reason.ABSENT),
        ("sparse", Reason.SPARSE),
        ("flat", Reason.CONSTANT),
    ]
    assert index.n_obs == 198
    assert_array_equal(np.flatnonzero(np.isnan(index.scores)), [0, 1])
    assert_allclose(index.scores[2:], principal_index({name: x[2:] for name, x in ratios.items()}).scores)


def test_masked_values_are_missing():
    index = principal_index({"cash": np.ma.masked_equal([1, 2, 3, 99], 99)})
    assert_allclose(index.scores, [-1, 0, 1, np.nan])


def test_ratios_that_add_to_one_are_both_kept(ratios):
    index = principal_index({"debt": ratios["cash"], "capital": 1 - ratios["cash"]})
    assert loadings(index) == pytest.approx({"debt": 0.5**0.5, "capital": -(0.5**0.5)})
    assert index.explained_share == pytest.approx(1)


@pytest.mark.parametrize(
    ("columns", "reason"),
    [
        ({}, Reason.NO_VARIABLES),
        ({"a": [np.nan] * 4}, Reason.NO_VARIABLES),
        ({"a": [1, 2]}, Reason.TOO_FEW_OBSERVATIONS),
        ({"a": [1, 1, -1, -1], "b": [1, -1, 1, -1]}, Reason.DEGENERATE),
    ],
)
def test_an_index_that_cannot_be_built_says_why(columns, reason):
    index = principal_index(columns)
    assert index.refusal.reason == reason
    assert np.isnan(index.scores).all()
    assert index.explained_share is None
