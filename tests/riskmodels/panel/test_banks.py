import numpy as np
import pandas as pd
import pytest

from riskmodels.panel.banks import summarise_banks


def test_summaries_match_pandas():
    rng = np.random.default_rng(0)
    rows = pd.DataFrame({"bank": rng.choice(list("ABCDEFGHIJKL"), 40), "value": rng.normal(size=40)})
    rows.loc[(rows.bank == "A") | (rng.random(40) < 0.2), "value"] = np.nan
    expected = rows.dropna().groupby("bank").value.agg(["count", "mean", "std", "median", "min", "max"])
    found = summarise_banks(rows.value, rows.bank)
    assert {1, 2, 3} <= set(expected["count"])
    assert list(rows.bank[found.row]) == list(expected.index)
    figures = [found.n_obs, found.mean, found.sd, found.median, found.min, found.max]
    np.testing.assert_allclose(figures, expected.T)


def test_tiny_probabilities_keep_their_deviation():
    assert summarise_banks([1e-200, 3e-200], [0, 0]).sd[0] == pytest.approx(2**0.5 * 1e-200, rel=1e-9, abs=0)


def test_no_values_give_no_banks():
    assert summarise_banks([np.nan], ["A"]).mean.size == 0
