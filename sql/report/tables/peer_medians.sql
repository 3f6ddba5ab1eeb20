-- For the latest failures with figures: the median of all the country's other open banks over the years before.
-- The measure is the first that the failed bank has, in the order of measures.js.
with figures as not materialized (
    select
        bank_id,
        period_end,
        country,
        is_open,
        failure_probability,
        if(dd_method = 'book', null, dd) as market_dd,
        if(dd_method = 'book', dd, null) as book_dd,
        var_99,
        npl_ratio,
        z_score
    from mart.bank_period
    where frequency = $frequency
),

failed as (
    select bank_id, failed_on from mart.dim_bank semi join $detailed_banks using (bank_id) where failed_on <= $as_of
),

run_ups as (
    select *, list_position(['failure_probability', 'market_dd', 'book_dd', 'var_99', 'npl_ratio', 'z_score'], measure) as preference
    from (
        select *
        from figures
        inner join failed using (bank_id)
        where period_end >= failed_on - to_years($run_up_years::integer) and date_trunc($frequency, period_end) <= failed_on
    )
    unpivot (value for measure in (failure_probability, market_dd, book_dd, var_99, npl_ratio, z_score))
    qualify preference = min(preference) over (partition by bank_id)
),

charted as (
    select bank_id, failed_on, country, period_end, measure, preference
    from run_ups
    qualify dense_rank() over (order by failed_on desc, bank_id) <= $most_failures
),

peers as (
    from figures where is_open
),

medians as (
    select
        charted.bank_id,
        charted.period_end,
        median(
            case preference
                when 1 then failure_probability
                when 2 then market_dd
                when 3 then book_dd
                when 4 then var_99
                when 5 then npl_ratio
                else z_score
            end
        ) as median
    from peers
    inner join charted on peers.period_end = charted.period_end and peers.country is not distinct from charted.country
    where peers.bank_id <> charted.bank_id
    group by all
)

select bank_id, if(measure = 'market_dd', 'dd', measure) as measure, period_end, median
from charted
left join medians using (bank_id, period_end)
order by failed_on desc, bank_id, period_end
