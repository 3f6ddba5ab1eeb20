import numpy as np
import pytest

from riskmodels.sector import Comovement, implicit_put, portfolio_dd

# Hull's example, as solved independently with SciPy: equity 3, dd 1.140826.
HULL = {"asset_value": 12.395387, "asset_vol": 0.2123047}


def test_one_bank_and_a_sector_of_its_clones_have_mertons_dd():
    returns = np.tile(np.random.default_rng(9).normal(size=200), (4, 1))
    for size, comovement in ((1, Comovement.assumed(1, 0.5)), (4, Comovement.of_returns(returns, 120, 0.5))):
        dd = portfolio_dd(**HULL, default_point=np.full(size, 10), drift=0.05, comovement=comovement)
        assert dd == pytest.approx(1.140826, abs=1e-6)


def test_the_put_satisfies_put_call_parity():
    assert implicit_put(**HULL, face_value=10, rate=0.05) == pytest.approx(
        3 + 10 * np.exp(-0.05) - 12.395387, abs=1e-6
    )


def test_a_bank_with_few_returns_takes_the_mean_correlation():
    rng = np.random.default_rng(10)
    returns = rng.normal(size=(4, 250)) + rng.normal(size=250) * np.array([[1], [2], [0.5], [1]])
    returns[3, 50:] = np.nan
    measured = np.corrcoef(returns[:3])
    mean = measured[np.triu_indices(3, 1)].mean()
    matrix = np.pad(measured, (0, 1), constant_values=mean)
    matrix[3, 3] = 1
    sds = np.array([3, 1, 4, 2.0])

    comovement = Comovement.of_returns(returns, 120, 0.5)
    assert comovement.mean_correlation == pytest.approx(mean)
    assert comovement.sd_of_sum(sds) == pytest.approx(np.sqrt(sds @ matrix @ sds))
    assert Comovement.of_returns(returns[2:], 120, 0.25).mean_correlation == 0.25
