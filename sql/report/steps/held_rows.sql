-- The keys of the rows of bank_period that the report holds. A key may have no row.
with whole_periods as (
    select period_end
    from $period_sizes
    qualify sum(n_banks) over (order by abs(age), age desc) <= $most_whole_period_rows or age = 0
),

-- The order is that of `byConcern` in watchlist.js, so that a period's list starts as that of all banks would.
leaders as (
    select
        period_end,
        min_by(
            bank_id,
            (
                coalesce(alert_level = 'none', true),
                not is_open,
                case alert_level when 'critical' then 0 when 'warning' then 1 when 'watch' then 2 when 'none' then 3 end,
                failure_rank,
                if(dd is null, null, dd_method = 'book'),
                dd,
                -var_99,
                z_score,
                bank_id
            ),
            $watchlist_length
        ) as bank_ids
    from mart.bank_period
    where frequency = $frequency
    group by period_end
),

falls as (
    select period_end, min_by(bank_id, change, $most_falls) as bank_ids
    from mart.bank_period
    where frequency = $frequency and change < 0 and dd_method <> 'book'
    group by period_end
),

-- What changed for a bank on the list is read from the period before.
periods as (
    select period_end, lag(period_end) over (order by period_end) as period_before from $period_sizes
),

listed as (
    select unnest(bank_ids) as bank_id, period_end, period_before from leaders inner join periods using (period_end)
),

held as (
    select bank_id, period_end
    from mart.bank_period
    semi join whole_periods using (period_end)
    where frequency = $frequency
    union all
    select bank_id, unnest([period_end, period_before]) from listed
    union all
    select unnest(bank_ids), period_end from falls
    union all
    select bank_id, unnest([last_period, last_with_figures]) from $bank_spans
)

select distinct bank_id, period_end from held anti join $detailed_banks using (bank_id)
union all
select bank_id, period_end
from $detailed_banks
inner join $bank_spans using (bank_id)
inner join $period_sizes on period_end between first_period and last_period
