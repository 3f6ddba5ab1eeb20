-- Every bank's stressed capital in some periods, and that of the banks with the largest shortfalls in the others.
-- Amounts in two currencies cannot be compared, so `place` ranks a shortfall among those of its currency.
with stress as not materialized (
    select stress.*, currency, is_in_sector as is_counted
    from mart.fact_capital_stress as stress
    inner join mart.dim_bank using (bank_id)
    where frequency = $frequency and status = 'ok'
),

places as (
    select
        bank_id,
        period_end,
        scenario,
        currency,
        row_number() over (partition by period_end, scenario, currency order by shortfall desc, bank_id) as place
    from stress
    where is_counted and shortfall > 0
),

held as (
    select bank_id, period_end
    from places
    qualify row_number() over (partition by period_end, scenario order by place, currency) <= $most_breaches
)

select
    bank_id,
    period_end,
    scenario,
    statement_date,
    capital_basis,
    capital_ratio,
    minimum_ratio,
    stressed_capital_ratio,
    shortfall,
    binding_minimum,
    breaking_npl_ratio,
    run_to_insolvency,
    is_counted::integer as is_counted,
    place::integer as place,
    flags
from stress
left join places using (bank_id, period_end, scenario)
where period_end in (from $near_periods) or (bank_id, period_end) in (from held)
order by period_end, scenario, bank_id
