-- One row for each day on which a bank's latest known share count changed, with the shares in issue on `counted_on`.
-- A statement may give its count after a split or rights issue that falls between its date and its publication.
-- The count before it tells whether it does. Where that cannot tell, the count stays as given and `may_be_restated`.
with recursive counts as (
    select bank_id, date as counted_on, date as known_on, shares_outstanding, 2 as preference, null::date as stated_through
    from core.traded_quotes
    anti join core.class_quotes using (bank_id)
    where shares_outstanding is not null
    union all
    select bank_id, date, date, shares_outstanding, 2, null from core.class_quotes where shares_outstanding is not null
    union all
    -- Some vendors restate a statement's count for later splits.
    select
        bank_id,
        period_end,
        known_on,
        shares_outstanding / coalesce((
            select product(split_ratio order by ex_date)
            from core.recorded_actions
            where bank_id = statements.bank_id and ex_date > period_end and ex_date <= adjusted_through
        ), 1),
        1,
        greatest(period_end, adjusted_through)
    from core.statements
    where shares_outstanding is not null
),

latest as (
    from counts
    qualify
        counted_on = max(counted_on) over (partition by bank_id order by known_on)
        and row_number() over (partition by bank_id, known_on order by counted_on desc, preference desc) = 1
),

-- A statement with no date of publication may have come out later than is assumed, up to half a year after its
-- date. Its count is looked at again on each ex-date in that time, since no action is known before then.
looks as (
    select *, known_on as first_known_on from latest
    union all
    select own.* exclude (next_known_on) replace (ex_date as known_on), own.known_on
    from (
        select *, lead(known_on, 1, 'infinity'::date) over (partition by bank_id order by known_on) as next_known_on
        from latest
    ) as own
    inner join core.actions
        on
            own.bank_id = actions.bank_id
            and ex_date > greatest(known_on, stated_through)
            and ex_date < least(next_known_on, counted_on + 183)
    where stated_through is not null and (split_ratio <> 1 or rights_ratio > 0) and not exists (
        from core.statement_rows
        where bank_id = own.bank_id and period_end = own.counted_on and published_on <= own.known_on
    )
),

numbered as materialized (
    select
        looks.*,
        row_number() over (partition by looks.bank_id order by known_on) as look_no,
        ln(shares_outstanding / coalesce(split_factor, 1)) as log_as_given
    from looks
    asof left join core.actions on looks.bank_id = actions.bank_id and counted_on >= ex_date
),

-- A count may have the actions up to any one of them, or only their splits, which is how accounts are restated.
bases as (
    select
        numbered.bank_id,
        look_no,
        unnest([product(split_ratio * (1 + rights_ratio)) over so_far, product(split_ratio) over so_far]) as factor
    from numbered
    inner join core.actions on numbered.bank_id = actions.bank_id and ex_date > stated_through and ex_date <= known_on
    window so_far as (partition by numbered.bank_id, look_no order by ex_date)
),

-- The first look at a count that is looked at again is here too, because it hands on the count before it.
open_counts as materialized (
    select bank_id, look_no, coalesce(list(distinct factor order by factor) filter (abs(ln(factor)) > 1e-6), []) as factors
    from (from bases union all select bank_id, look_no - 1, 1 from numbered where known_on > first_known_on)
    group by bank_id, look_no
),

-- The count before may itself be restated, so a run of such counts is settled in order, from the last sure one.
settled as (
    select
        open_counts.bank_id,
        open_counts.look_no - 1 as look_no,
        sure.log_as_given as log_original,
        null::double as log_reference,
        1::double as restated_by,
        false as may_be_restated
    from open_counts
    left join numbered as sure on open_counts.bank_id = sure.bank_id and open_counts.look_no - 1 = sure.look_no
    where not exists (from open_counts as other where bank_id = open_counts.bank_id and look_no = open_counts.look_no - 1)
    union all
    select
        bank_id,
        look_no,
        log_as_given - ln(if(is_clear, fits[1].factor, 1)),
        log_before,
        if(is_clear, fits[1].factor, 1),
        case
            when factors = [] then false
            when was_in_doubt then true
            when is_clear then false
            -- An action after the assumed publication raises a doubt only if the count points to it.
            when known_on > first_known_on and (log_before is null or fits[1].factor = 1) then false
            else log_before is null or list_max([abs(ln(factor)) for factor in factors]) >= $checks_large_move
        end
    from (
        select
            numbered.*,
            factors,
            settled.may_be_restated as was_in_doubt,
            if(known_on > first_known_on, log_reference, log_original) as log_before,
            log_as_given - log_before as growth,
            list_sort([{'miss': abs(growth - ln(factor)), 'factor': factor} for factor in list_append(factors, 1)]) as fits,
            -- Between two bases, this leaves the middle half undecided.
            coalesce(3 * fits[1].miss < fits[2].miss, false) as is_clear
        from settled
        inner join open_counts on settled.bank_id = open_counts.bank_id and settled.look_no + 1 = open_counts.look_no
        inner join numbered on open_counts.bank_id = numbered.bank_id and open_counts.look_no = numbered.look_no
    )
)

select
    bank_id,
    known_on,
    counted_on,
    shares_outstanding / coalesce(restated_by, 1) as shares_outstanding,
    coalesce(may_be_restated, false) as may_be_restated,
    if(may_be_restated, factors, []) as possible_factors
from numbered
left join settled using (bank_id, look_no)
left join open_counts using (bank_id, look_no)
