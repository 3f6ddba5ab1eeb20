-- One row for each statement and each day on which its ratios or its Z-score may have changed.
-- dated: known_on
with late as (
    -- Only these can change the figures of a statement that was known before them.
    select bank_id, statement_date, month_no, known_on
    from core.statement_ratios
    qualify statement_date <= max(statement_date) over (
        partition by bank_id order by known_on range between unbounded preceding and interval 1 day preceding
    )
),

views as (
    select bank_id, statement_date, month_no, known_on from core.statement_ratios
    union
    select own.bank_id, own.statement_date, own.month_no, late.known_on
    from core.statement_ratios as own
    inner join late
        on
            own.bank_id = late.bank_id
            and late.known_on > own.known_on
            and late.known_on < own.replaced_on
            and late.statement_date <= own.statement_date
            and late.month_no > own.month_no - 12 * $ratios_z_score_years
    where own.roa is not null
),

histories as (
    select
        views.bank_id,
        views.statement_date,
        views.known_on,
        count(*) as n_roa,
        max(past.month_no) - min(past.month_no) + 12 as months_of_income,
        -- Sorted, so that rounding does not depend on the order in which threads deliver the rows.
        list_stddev_samp(list_sort(list(roa))) as roa_sd,
        bool_or(contains(flags, 'inferred_span')) as has_inferred_span,
        bool_or(is_roa_questioned) as has_questioned_roa
    from views
    inner join core.statement_ratios as past
        on
            views.bank_id = past.bank_id
            and views.known_on >= past.known_on
            and views.known_on < past.replaced_on
            and past.statement_date <= views.statement_date
            and past.month_no > views.month_no - 12 * $ratios_z_score_years
    where roa is not null and has_own_income
    group by all
),

judged as (
    select
        views.known_on,
        ratios.* exclude (known_on, replaced_on) replace (
            nullif(concat_ws(
                ',',
                if(has_inferred_span and not coalesce(contains(flags, 'inferred_span'), false), 'inferred_span:history', null),
                if(has_questioned_roa, 'questioned_return:past_income', null),
                flags
            ), '') as flags
        ),
        coalesce(n_roa, 0) as n_roa,
        roa_sd,
        case
            when roa is null then 'no_trailing_income'
            when n_roa < $ratios_z_score_min_years or months_of_income < 12 * $ratios_z_score_min_years
                then 'insufficient_history'
            -- Less than this is rounding error in a constant ROA.
            when roa_sd < 1e-12 then 'degenerate'
            else 'ok'
        end as z_score_status
    from views
    left join histories using (bank_id, statement_date, known_on)
    asof inner join core.statement_ratios as ratios
        on
            views.bank_id = ratios.bank_id
            and views.statement_date = ratios.statement_date
            and views.known_on >= ratios.known_on
)

select
    * replace (if(z_score_status = 'ok', roa_sd, null) as roa_sd),
    if(z_score_status = 'ok', (roa + equity_to_assets) / roa_sd, null) as z_score,
    known_on = max(known_on) over (partition by bank_id, statement_date) as is_latest_version
from judged
