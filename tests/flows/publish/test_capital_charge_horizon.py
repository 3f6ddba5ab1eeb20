"""The capital charge rests on one-day VaR, where Basel's rests on ten-day VaR, and is described as such."""

from pathlib import Path

import numpy as np
import pytest

from flows.common.catalog import describe_column
from flows.settings.alerts import AlertSettings
from riskmodels.market.capital import capital_charge
from tests.workspaces import random_prices

DOCS = Path(__file__).parents[3] / "docs"


def test_the_charge_follows_from_one_day_returns_with_no_scaling(folder):
    prices = random_prices(n_days=330)
    folder.configure('market_risk.methods = ["historical"]').write("prices/a.csv", prices)
    folder.unchecked().only("fact_capital_charge", models=["var_forecasts", "var_backtests"]).run()
    losses = -np.diff(np.log(prices.close))
    var = np.quantile(np.lib.stride_tricks.sliding_window_view(losses, 250), 0.99, axis=1)
    assert (losses[250:] > var[:-1]).sum() < 5  # The multiplier is therefore 3.
    charge = folder.value(
        "select arg_max(charge, period_end) from fact_capital_charge where confidence = 0.99"
    )
    assert charge == pytest.approx(3 * var[-60:].mean())


def test_each_description_gives_the_horizon():
    paragraphs = (DOCS / "market-risk.md").read_text(encoding="utf-8").split("\n\n")
    for description in (
        capital_charge.__doc__,
        describe_column("fact_capital_charge", "charge").comment,
        AlertSettings.model_fields["capital_charge"].description,
        next(paragraph for paragraph in paragraphs if paragraph.startswith("The capital charge")),
    ):
        assert "one-day" in description
