-- One row for each quarter of each of `$trials`, which are multiples of a scenario's shocks to a bank.
-- The stage tries many to find the breaking ones, and keeps the scenario as it is written.
with shocked as (
    select
        banks.*,
        scenario,
        multiple,
        quarter,
        multiple * depreciation as fx_change,
        least(
            1 / (1 + (1 / starting_npl_ratio - 1) * exp(-least(multiple * npl_shift, 40)))
            + $projection_fx_default_share * greatest(fx_change, 0) * coalesce(fx_loans, 0) / gross_loans,
            1
        ) as npl_ratio,
        coalesce(repricing_gap, 0) * multiple * rate_change / 4 as rate_income
    from risk.projection_banks as banks
    inner join $trials using (bank_id)
    inner join (select country, scenario, unnest(shocks, recursive := true) from risk.npl_links) using (country, scenario)
    where status = 'ok'
),

earned as (
    select
        *,
        $capital_provision_rate * gross_loans
        * greatest(npl_ratio - (1 - $projection_write_off_rate) * lag(npl_ratio, 1, starting_npl_ratio) over path, 0) as credit_loss,
        coalesce(net_open_position, 0) * (fx_change - lag(fx_change, 1, 0) over path) as fx_gain
    from shocked
    window path as (partition by bank_id, scenario, multiple order by quarter)
),

retained as (
    select
        *,
        profit_before_provisions + rate_income + fx_gain - credit_loss as before_tax,
        $projection_tax_rate * greatest(before_tax, 0) as tax,
        $projection_payout_ratio * greatest(before_tax - tax, 0) as dividends
    from earned
),

moved as (
    select
        *,
        coalesce(missing_provisions, 0) - sum(before_tax - tax - dividends) over path as loss_to_date,
        fx_change * coalesce(fx_loans, 0) as growth
    from retained
    window path as (partition by bank_id, scenario, multiple order by quarter)
)

select
    bank_id,
    scenario,
    multiple,
    quarter,
    npl_ratio,
    credit_loss,
    rate_income,
    fx_gain,
    tax,
    before_tax - tax as net_income,
    dividends,
    tests[1].capital - loss_to_date as closing_capital,
    greatest(tests[1].capital_base + growth, 0) as capital_base,
    largest_need(tests, loss_to_date, growth) as need,
    is_short_of(need[1], tests) as is_short
from moved
