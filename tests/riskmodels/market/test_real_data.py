"""Every default method on every US and Pakistani bank-day."""

import numpy as np

from riskmodels.market import DEFAULT_METHODS, forecast_var
from riskmodels.market.backtest import backtest_var
from riskmodels.status import Status

# One test for each market, as its forecasts take seconds and parallel workers would each repeat them.


def forecast_all(banks):
    return {bank: forecast_var(returns.to_numpy()) for bank, returns in banks.items()}


def assert_sound(banks, forecasts):
    largest = np.concatenate([returns.abs().rolling(250).max()[249:] for returns in banks.values()])
    for method in DEFAULT_METHODS:
        var, es, status = (
            np.concatenate([getattr(forecasts[bank][method], name)[249:] for bank in banks])
            for name in ("var", "es", "status")
        )
        ok = (status == Status.OK).all(axis=1)
        assert ok.mean() >= 0.995, method
        assert (es[ok] >= var[ok]).all(), method
        assert (var[ok, 1] >= var[ok, 0]).all(), method
        assert var[ok].min() > 0.004, method
        # Only a window with a fall of over 25% in a day may give a VaR of losing 60%.
        assert var[ok & (largest < 0.29)].max() < 0.92, method


def test_us(real_returns):
    banks = real_returns["us"]
    forecasts = forecast_all(banks)
    assert_sound(banks, forecasts)

    def backtests(method):
        for bank, returns in banks.items():
            forecast = forecasts[bank][method]
            var, es = forecast.var[:-1, 1], forecast.es[:-1, 1]
            yield backtest_var(returns.to_numpy()[1:], var, es, 0.99, [249], [len(var)])

    # Computed by a plain SciPy implementation: 0 firms pass Kupiec by the first three, and by the last
    # 20, with 13 passing conditional coverage.
    for method in ("historical", "normal", "ewma"):
        assert not any(test.kupiec_p[0] >= 0.05 for test in backtests(method))
    assert sum(test.kupiec_p[0] >= 0.05 for test in backtests("filtered_historical")) >= 19
    assert sum(test.cc_p[0] >= 0.05 for test in backtests("filtered_historical")) >= 12
    assert 0.8 <= np.median([test.violation_ratio[0] for test in backtests("gpd_dynamic")]) <= 1.7

    # The agencies' real crash reaches the headline method, and the runaway GPD tail gets a status.
    for bank in ("FNMA", "FMCC"):
        rescue = banks[bank].index.get_loc("2008-09-08")
        before, after = forecasts[bank]["filtered_historical"].var[[rescue - 1, rescue], 1]
        assert 2 * before < after < 2
    assert forecasts["FNMA"]["gpd_dynamic"].status[rescue, 1] == Status.DEGENERATE


def test_pakistan(real_returns):
    banks = real_returns["pakistan"]
    forecasts = forecast_all(banks)
    assert_sound(banks, forecasts)

    # In the frozen market of late 2008 the headline method goes on, while GARCH's variance can collapse.
    refused = 0
    for bank, returns in banks.items():
        frozen = (returns.index >= "2008-09-01") & (returns.index <= "2008-12-31")
        frozen[:249] = False
        headline = forecasts[bank]["filtered_historical"].var[frozen, 1]
        assert ((headline > 0.01) & (headline < 0.3)).all(), bank
        refused += (forecasts[bank]["garch_t"].status[frozen, 1] == Status.DEGENERATE).sum()
    assert refused > 0
