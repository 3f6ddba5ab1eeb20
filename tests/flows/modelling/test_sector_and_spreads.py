"""Published spreads and sector risk of simulated banks, worked out again from their feeds."""

import numpy as np
import pytest

from flows.settings import Settings


def test_reduced_form_returns_the_banks_own_quote(demo):
    quote = demo.feed("cds").set_index(["bank_id", "date"]).loc[("B001", "2017-06-30"), "spread_bp"]
    curve = demo.frame(
        "from fact_credit_spread where method = 'reduced_form' and bank_id = 'B001'"
        " and frequency = 'quarter' and period_end = '2017-06-30'"
    )
    np.testing.assert_allclose(curve["spread_bp"], [quote] * 10)
    np.testing.assert_allclose(curve["survival"], np.exp(-quote / 6000 * curve["maturity_years"]))


def test_vasicek_is_fitted_to_the_month_ends_known_at_the_time(demo):
    rates = demo.feed("rates").query("currency == 'XAD'").set_index("date")["rate"].resample("ME").last()
    for day in ("2020-06-30", "2025-12-31"):
        assert demo.value(
            "select distinct long_run_rate from fact_spread_fit"
            f" where method = 'vasicek' and bank_id = 'B001' and period_end = '{day}'"
        ) == pytest.approx(rates[:day].tail(120).mean())


def test_a_failed_bank_leaves_its_sector(demo):
    assert demo.rows(
        "select bank_id, status from fact_sector_contribution"
        " where frequency = 'year' and period_end = '2021-12-31' and pd is null"
        " and bank_id in (select bank_id from input_prices)"
    ) == [("B002", "after_failure")]


def test_unlisted_firms_get_the_extensions_from_their_books(unlisted):
    curves = unlisted.frame(
        "pivot (select bank_id, maturity_years, method, pd from fact_credit_spread"
        " where frequency = 'year' and period_end = '2025-12-31') on method using first(pd)"
    )
    assert len(curves) == 30
    # Their rate never moves.
    np.testing.assert_allclose(curves["vasicek"], curves["book"], rtol=1e-9)
    assert (curves["first_passage"] > curves["book"]).all()
    assert unlisted.rows(
        "select distinct spread_method, spread_maturity_years from bank_period where dd is not null"
    ) == [("implied", 5)]


def test_missing_inputs_give_their_reasons(unlisted, accounts_only):
    reasons = "select distinct status from fact_credit_spread where method = "
    assert unlisted.rows(f"{reasons} 'reduced_form'") == [("no_cds",)]
    assert accounts_only.rows("select distinct status from fact_sector_risk") == [("no_banks",)]
    assert accounts_only.rows("select distinct status from fact_systemic_risk") == [("no_prices",)]
    with_quotes = "select count(value) from fact_model_validation where compared_with = 'cds'"
    assert accounts_only.value(with_quotes) == 0


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"default_risk": {"methods": ["book"]}, "spreads": {"methods": ["vasicek"]}}, "must have merton"),
        ({"stress": {"scenarios": {"typo": {"equity_fall": 30}}}}, "less than 1"),
        ({"spreads": {"vasicek_years": 1, "vasicek_min_months": 13}}, "vasicek_years"),
    ],
)
def test_settings_that_cannot_work_are_refused(settings, message):
    with pytest.raises(ValueError, match=message):
        Settings.model_validate(settings)
