-- view: One row for each bank and period with a price, with the period's own log returns in order of date.
-- Summing them in that order makes every run round alike.
with grouped as (
    select
        bank_id,
        frequency,
        date_trunc(frequency, date)::date as period_start,
        list(log_return order by date) as returns,
        avg((weekdays > 1)::integer) as long_share
    from core.returns
    cross join (select distinct frequency from core.periods)
    group by all
)

select
    bank_id,
    frequency,
    period_end,
    returns,
    list_count(returns) as n_returns,
    list_stddev_samp(returns) as sd,
    sd * sqrt(n_returns) as period_vol,
    long_share,
    return_flags
from grouped
inner join core.periods using (frequency, period_start)
left join core.period_price_flags using (bank_id, frequency, period_end)
