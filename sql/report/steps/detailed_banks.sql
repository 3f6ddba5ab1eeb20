-- The banks whose whole history the report holds: as many as the budget allows, in the order in which they matter.
-- The first few of each kind take turns, so that no kind crowds out another. Then come the other alerted banks,
-- the other failed ones, and the next riskiest and largest in turn.
with opening as (
    select bank_id, alert_level, failure_rank, is_open
    from mart.bank_period
    where frequency = $frequency and period_end = $opening_period
),

banks as (
    select
        *,
        list_position(['critical', 'warning', 'watch'], alert_level) as severity
    from $bank_spans
    inner join mart.dim_bank using (bank_id)
    left join opening using (bank_id)
),

places as (
    select
        *,
        if(severity is null, null, row_number() over (order by severity, not is_open, failure_rank, bank_id)) as alerted,
        if(failed_on is null, null, row_number() over (order by failed_on desc, bank_id)) as failed,
        if(
            is_open and failure_rank is not null,
            row_number() over (partition by is_open order by failure_rank, bank_id),
            null
        ) as riskiest,
        -- Amounts in two currencies cannot be compared.
        if(
            is_open and total_assets is not null,
            row_number() over (partition by is_open, currency order by total_assets desc, bank_id),
            null
        ) as largest
    from banks
),

queue as (
    select *, least(alerted, failed, riskiest, largest) as turn from places
)

select bank_id, is_listed, last_with_spread
from queue
window so_far as (
    order by
        if(turn <= $first_of_each_kind, turn, null), alerted, failed, turn, last_period desc, bank_id
    rows unbounded preceding
)
qualify sum(n_rows) over so_far <= $most_detail_rows and sum(n_periods) over so_far <= $most_detail_periods
