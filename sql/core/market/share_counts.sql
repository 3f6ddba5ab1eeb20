-- One row for each day on which a bank's latest known share count changed, for as-of joins.
-- Counts are restated in shares before any split, so that later splits can move them.
with steps as materialized (
    select
        counts.bank_id,
        known_on,
        counted_on,
        shares_outstanding,
        may_be_restated,
        lag(possible_factors) over in_order as possible_factors_before,
        coalesce(split_factor, 1) as factor,
        lag(counted_on) over in_order as counted_before,
        ln(shares_outstanding / lag(shares_outstanding) over in_order) as change,
        ln(factor / lag(factor) over in_order) as recorded_change
    from core.reported_counts as counts
    asof left join core.actions on counts.bank_id = actions.bank_id and counted_on >= ex_date
    window in_order as (partition by counts.bank_id order by known_on)
),

-- Counts that stand still across a split are all on one basis: restated for it, or never brought up to date.
-- Beside closes that are adjusted for it too, they are restated. If the earlier count came out after the split
-- and was in doubt for that reason, the later one is as it should be.
standstills as (
    select
        *,
        exists (
            from core.adjusted_quotes
            where bank_id = own.bank_id and split_adjustment <> 1 and date between own.counted_before - 31 and own.counted_on
        ) as is_restated,
        coalesce(list_bool_or([
            abs(ln(possible) - recorded_change) < abs(recorded_change) / 4 for possible in possible_factors_before
        ]), false) as is_explained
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
            not is_restated and not is_explained and (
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
    coalesce(is_basis_doubtful, false) or (may_be_restated and restated_by is null) as is_basis_doubtful,
    -- A later jump with no action on record may be a split, for which a vendor's closes are adjusted.
    min(counted_before) filter (abs(change - recorded_change) >= ln(1.2) and abs(change) >= ln(1.2)) over (
        partition by bank_id order by known_on desc rows between unbounded preceding and 1 preceding
    ) as jumps_after
from steps
left join effects using (bank_id, known_on)
