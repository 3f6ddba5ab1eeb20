import numpy as np
import pytest

from benchmarks.market_peers import read_returns


@pytest.fixture(scope="session")
def real_returns(shared_data):
    return {
        "us": read_returns(shared_data / "us-2002-2019"),
        "pakistan": read_returns(shared_data / "pakistan-2004-2023"),
    }


@pytest.fixture(scope="session")
def simulated():
    """1,300 GARCH returns with Student errors and a daily volatility near 1.4%."""
    shocks = np.random.default_rng(7).standard_t(6, 1300) * np.sqrt(4 / 6)
    returns, variance = np.empty_like(shocks), 2e-4
    for day, shock in enumerate(shocks):
        returns[day] = shock * np.sqrt(variance)
        variance = 1e-5 + 0.1 * returns[day] ** 2 + 0.85 * variance
    returns.flags.writeable = False
    return returns
