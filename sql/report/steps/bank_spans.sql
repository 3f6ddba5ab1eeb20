-- One row for each bank, with its size, the span of its periods, and the rows that its full detail would take.
with spans as (
    select
        bank_id,
        count(*) as n_periods,
        min(period_end) as first_period,
        max(period_end) as last_period,
        coalesce(
            max(period_end) filter (coalesce(dd, var_99) is not null),
            max(period_end) filter (coalesce(failure_probability, z_score, npl_ratio) is not null)
        ) as last_with_figures,
        max(period_end) filter (spread_bp is not null) as last_with_spread
    from mart.bank_period
    where frequency = $frequency
    group by bank_id
),

statements as (
    select
        bank_id,
        count(*) as n_statements,
        max(statement_date) as latest_statement,
        arg_max(total_assets, statement_date) as total_assets
    from mart.fact_bank_ratios
    group by bank_id
),

prices as (
    select bank_id, count(*) as n_days from mart.input_prices group by bank_id
),

alerts as (
    select bank_id, count(*) as n_alerts from mart.fact_alerts where frequency = $frequency group by bank_id
)

select
    bank_id,
    first_period,
    last_period,
    last_with_figures,
    last_with_spread,
    latest_statement,
    total_assets,
    last_price_date is not null as is_listed,
    coalesce(n_periods, 0) as n_periods,
    coalesce(n_periods, 0) * (1 + if(is_listed, $n_methods, 1) + $n_scenarios)
    + coalesce(n_statements, 0)
    + coalesce(n_days, 0)
    -- An alert's message packs into about the room of five rows of numbers.
    + 5 * coalesce(n_alerts, 0) as n_rows
from mart.dim_bank
left join spans using (bank_id)
left join statements using (bank_id)
left join prices using (bank_id)
left join alerts using (bank_id)
