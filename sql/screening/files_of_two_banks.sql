-- Pairs of files, one of them new, whose names give one bank and whose figures are far apart.
with named as (
    select load_id, run_id, feed, file, relied_on ->> 'bank in file name' as bank_id
    from meta.loads
    where feed in ('prices', 'statements') and withdrawn_in_run_id is null and replaced_in_run_id is null
    window same_bank as (partition by feed, bank_id)
    qualify
        bank_id is not null
        and count(distinct file) over same_bank > 1
        and bool_or(run_id = $run_id) over same_bank
),

figures as (
    select load_id, position, bank_id, date as day, close as figure, share_class as label, currency
    from screened.valid_prices
    where load_id in (select load_id from named)
    union all
    select load_id, position, bank_id, period_end, total_assets, scope, currency
    from screened.valid_statements
    where load_id in (select load_id from named)
),

latest as (
    select
        feed, file, bank_id, day, label, currency, arg_max(figure, position) as figure, max(run_id) as run_id
    from figures
    inner join named using (load_id, bank_id)
    where figure > 0
    group by all
),

gaps as (
    select
        feed,
        bank_id,
        one.file as first_file,
        other.file as second_file,
        greatest(one.run_id, other.run_id) as run_id,
        ln(one.figure / other.figure) as gap,
        gap - lag(gap) over (partition by feed, bank_id, one.file, other.file order by day) as change_of_gap
    from latest as one
    inner join latest as other using (feed, bank_id, day)
    where
        one.file < other.file
        and one.label is not distinct from other.label
        and one.currency is not distinct from other.currency
)

select
    feed,
    bank_id,
    first_file,
    second_file,
    -- Another unit or adjustment of the same prices keeps its distance from day to day.
    coalesce(median(abs(change_of_gap)) > 0.004, false) as move_apart
from gaps
group by feed, bank_id, first_file, second_file
having max(run_id) = $run_id and if(feed = 'prices', median(abs(gap)) > 0.05, min(abs(gap)) > 0.2)
order by all
