-- One row for each recorded split and class of shares, with what the closes around it show: `has_jump` is
-- true if they jump by its ratio, false if they do not, and null if the ratio is lost in the daily noise.
-- `adjusted_from` is an earlier day with that jump, on which an adjusted download follows an older one.
with splits as (
    select bank_id, ex_date, split_ratio from core.recorded_actions where split_ratio <> 1
),

moves as (
    select
        bank_id,
        share_class,
        date,
        lag(date) over days as previous_date,
        load_id <> lag(load_id) over days as is_new_load,
        ln(close / lag(close) over days) as move,
        -- What is left of adj_close's move is the vendor's own adjustment, with no noise in it.
        ln(adj_close / lag(adj_close) over days) - move as adjustment
    from core.quotes
    semi join splits using (bank_id)
    window days as (partition by bank_id, share_class order by date)
),

early_jumps as (
    select bank_id, share_class, ex_date, max(date) as adjusted_from
    from (
        from moves
        where abs(move) >= ln(if(is_new_load, 1.15, 1.4))
        and not exists (from splits where bank_id = moves.bank_id and abs(ex_date - date) <= 14)
    )
    inner join splits using (bank_id)
    where date < ex_date and abs(move + ln(split_ratio)) <= $checks_split_tolerance
    group by all
),

nearby as (
    select
        *,
        abs(ln(split_ratio)) as size,
        ex_date > previous_date and ex_date <= date as is_ex_day,
        size >= $checks_large_move * sqrt(greatest((date - previous_date) * 5 / 7 - 2, 1)) as stands_out,
        abs(move + ln(split_ratio)) < size / 2 as is_jump
    from splits
    inner join moves using (bank_id)
    -- The date on record may be a little off.
    where date >= ex_date - 14 and previous_date < ex_date + 14
)

select
    bank_id,
    share_class,
    ex_date,
    split_ratio,
    max(date) filter (is_ex_day) as first_date,
    case
        when bool_or(is_ex_day and abs(adjustment - ln(split_ratio)) < size / 4) then true
        when bool_or(stands_out and is_jump) then true
        when bool_or(is_ex_day and stands_out and abs(move) < size / 2) then false
    end as has_jump,
    adjusted_from
from nearby
left join early_jumps using (bank_id, share_class, ex_date)
group by bank_id, share_class, ex_date, split_ratio, adjusted_from
