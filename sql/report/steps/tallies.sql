-- All banks of each period, counted by what the watchlist says of them.
with counts as (
    select
        period_end,
        alert_level,
        not is_open as has_left,
        failure_probability is not null as has_probability,
        if(has_probability, null, failure_status) as failure_status,
        dd is not null as has_distance,
        dd is not null and dd_method = 'book' as is_book,
        coalesce(dd, var_99) is not null as is_modelled,
        coalesce(failure_probability, z_score, npl_ratio) is not null as has_ratios,
        if(dd is null, status, null) as status,
        if(dd is null and status = 'no_prices', bank_id, null) as unpriced_bank,
        count(*) as n_banks
    from mart.bank_period
    where frequency = $frequency
    group by all
)

select
    counts.* exclude (unpriced_bank, n_banks),
    if(last_price_date < period_end, last_price_date, null) as last_price_date,
    sum(n_banks)::integer as n_banks
from counts
left join mart.dim_bank on unpriced_bank = dim_bank.bank_id
group by all
