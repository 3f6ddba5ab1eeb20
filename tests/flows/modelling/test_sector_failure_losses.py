"""The sector's losses from the failure probability, worked out again from the published probabilities."""

import pytest

from riskmodels.sector import gaussian_default_correlation, gaussian_losses, poisson_gamma_losses

LAST = "frequency = 'year' and period_end = '2025-12-31'"


def test_listed_and_unlisted_banks_count_together(demo):
    sectors = demo.frame(f"from fact_sector_risk where {LAST}")
    assert sectors["n_left_out"].any()
    for sector in sectors.itertuples():
        banks = demo.frame(
            "select failure_probability, total_liabilities from bank_period join dim_bank using (bank_id)"
            " join input_statements s on s.bank_id = dim_bank.bank_id"
            " and s.period_end = ratios_statement_date"
            " where frequency = 'year' and bank_period.period_end = '2025-12-31' and failed_on is null"
            f" and dim_bank.country = '{sector.country}' and ratios_statement_date = '2025-09-30'"
        )
        at_stake, probability = 0.45 * banks["total_liabilities"], banks["failure_probability"]
        mean = probability.mean()
        assert (sector.failure_loss_status, sector.failure_n_banks) == ("ok", len(banks))
        assert sector.failure_expected_loss == pytest.approx((at_stake * probability).sum())
        assert sector.failure_gaussian_es == pytest.approx(
            gaussian_losses(at_stake, probability, 0.25, 0.99).es
        )
        assert sector.failure_poisson_gamma_es == pytest.approx(
            poisson_gamma_losses(at_stake, probability, 1, 0.99).es
        )
        assert sector.failure_poisson_gamma_default_correlation == pytest.approx(mean / (1 + mean))
        assert sector.gaussian_default_correlation == pytest.approx(
            gaussian_default_correlation(sector.mean_pd, sector.mean_pd, sector.asset_correlation)
        )


def test_losses_that_leave_out_a_large_late_bank_say_so(demo):
    assert demo.rows(
        f"""select country from fact_sector_risk
        where {LAST} and contains(failure_loss_flags, 'incomplete_sector')"""
    ) == demo.rows(
        """select distinct country from fact_filings join dim_bank using (bank_id)
        where status = 'missing' and statement_date = '2025-09-30'"""
    )


def test_a_sector_with_no_distances_still_has_these_losses(accounts_only):
    assert accounts_only.rows(
        "select distinct status, failure_loss_status, failure_gaussian_es > failure_expected_loss"
        f" from fact_sector_risk where {LAST}"
    ) == [("no_banks", "ok", True)]


def test_losses_from_book_distances_are_flagged(unlisted):
    for mart in ("fact_sector_risk", "fact_sector_contribution"):
        assert unlisted.rows(
            f"select distinct contains(flags, 'book_pd_overstates_loss') from {mart} where status = 'ok'"
        ) == [(True,)]
