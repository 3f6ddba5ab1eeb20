-- One row for each day on which a bank's latest known share count changed, for as-of joins.
-- Counts are restated in shares before any split, so that later splits can move them.
with counts as (
    select bank_id, date as counted_on, date as known_on, shares_outstanding, 2 as preference
    from core.traded_quotes
    anti join core.class_quotes using (bank_id)
    where shares_outstanding is not null
    union all
    select bank_id, date, date, shares_outstanding, 2 from core.class_quotes where shares_outstanding is not null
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
        1
    from core.statements
    where shares_outstanding is not null
),

latest as (
    select *
    from counts
    qualify
        counted_on = max(counted_on) over (partition by bank_id order by known_on)
        and row_number() over (partition by bank_id, known_on order by counted_on desc, preference desc) = 1
),

steps as materialized (
    select
        latest.bank_id,
        known_on,
        counted_on,
        shares_outstanding,
        coalesce(split_factor, 1) as factor,
        lag(counted_on) over in_order as counted_before,
        ln(shares_outstanding / lag(shares_outstanding) over in_order) as change,
        ln(factor / lag(factor) over in_order) as recorded_change
    from latest
    asof left join core.actions on latest.bank_id = actions.bank_id and counted_on >= ex_date
    window in_order as (partition by latest.bank_id order by known_on)
),

-- Counts that stand still across a split are all on one basis: restated for it, or never brought up to date.
-- Beside closes that are adjusted for it too, they are restated.
standstills as (
    select
        *,
        exists (
            from core.adjusted_quotes
            where bank_id = own.bank_id and split_adjustment <> 1 and date between own.counted_before - 31 and own.counted_on
        ) as is_restated
    from steps as own
    where abs(recorded_change) >= $checks_large_move and abs(change) < abs(recorded_change) / 4
),

-- The count may only have moved a little early or late.
caught_up as (
    select own.bank_id, own.known_on, min(other.known_on) as moved_on
    from standstills as own
    inner join steps as other
        on
            own.bank_id = other.bank_id
            and abs(other.counted_on - own.counted_on) <= 370
            and abs(other.change - other.recorded_change - own.recorded_change) < abs(own.recorded_change) / 4
    group by all
),

effects as (
    select
        steps.bank_id,
        steps.known_on,
        sum(still.recorded_change order by still.known_on)
            filter (moved_on is null and is_restated and steps.known_on < still.known_on) as restated_by,
        bool_or(if(
            moved_on is null,
            not is_restated and (
                steps.known_on < still.known_on
                or abs(ln(steps.shares_outstanding / still.shares_outstanding)) < abs(still.recorded_change) / 2
            ),
            steps.known_on >= least(still.known_on, moved_on) and steps.known_on < greatest(still.known_on, moved_on)
        )) as is_basis_doubtful
    from steps
    inner join (from standstills left join caught_up using (bank_id, known_on)) as still using (bank_id)
    group by all
)

select
    bank_id,
    known_on,
    counted_on,
    shares_outstanding / factor / exp(coalesce(restated_by, 0)) as original_shares,
    coalesce(is_basis_doubtful, false) as is_basis_doubtful,
    -- A later jump with no action on record may be a split, for which a vendor's closes are adjusted.
    min(counted_before) filter (abs(change - recorded_change) >= ln(1.2) and abs(change) >= ln(1.2)) over (
        partition by bank_id order by known_on desc rows between unbounded preceding and 1 preceding
    ) as jumps_after
from steps
left join effects using (bank_id, known_on)
