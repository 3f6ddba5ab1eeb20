-- grain: One row for each merton or book fit at a year's end, and each horizon: the risk-neutral expectations of the bank's assets, equity and debt. A large system has each bank's latest fit only.
-- key: bank_id, frequency, period_end, method, horizon_years
-- The running year holds the latest fit. Where years are not built, the longest period stands in.
with fits as (
    select bank_id, frequency, period_end, method, asset_value, rate
    from model.default_risk
    where
        method in ('merton', 'book')
        and status = 'ok'
        and frequency = list_filter(['year', 'quarter', 'month'], lambda kind: kind in $periods_frequencies)[1]
    qualify
        (select count(*) from core.banks) <= $spreads_expected_values_max_banks
        or period_end = max(period_end) over (partition by bank_id, method)
),

-- A claim's expected payoff is its present value, grown at the risk-free rate.
grown as (
    select
        bank_id,
        frequency,
        period_end,
        method,
        maturity_years as horizon_years,
        asset_value * exp(rate * maturity_years) as expected_asset_value,
        least(debt_value, asset_value) * exp(rate * maturity_years) as expected_debt_value,
        flags
    from model.credit_spreads
    inner join fits using (bank_id, frequency, period_end, method)
    where status = 'ok'
)

select
    bank_id,
    frequency,
    period_end,
    method,
    horizon_years,
    expected_asset_value,
    expected_asset_value - expected_debt_value as expected_equity_value,
    expected_debt_value,
    flags
from grown
