-- One row for each version of a statement that has income, with the months that the income covers.
-- A version holds from `known_on` until `replaced_on`. `months` is null when it cannot be told.
-- A blank span is read anew as the reports of the next two years come, because they show the pattern.
with unstated as (
    select distinct own.bank_id, own.month_no, own.is_first, other.known_on
    from core.income_reports as own
    inner join core.income_reports as other
        on
            own.bank_id = other.bank_id
            and other.month_no between own.month_no - 36 and own.month_no + 24
            and other.known_on >= own.known_on
            and other.known_on < own.replaced_on
    where own.period_months is null
),

-- The spacing before a statement tells its span. A bank's first has to wait for the next ones.
neighbours as (
    select
        own.bank_id,
        own.month_no,
        own.known_on,
        list(other.month_no order by other.month_no) filter (other.month_no <= own.month_no) as up_to,
        list_sort(list(other.month_no - own.month_no) filter (other.month_no > own.month_no)) as ahead,
        list({'month_no': other.month_no, 'months': other.period_months}) filter (other.period_months is not null) as stated,
        list(other.month_no) as reported
    from unstated as own
    inner join core.income_reports as other
        on
            own.bank_id = other.bank_id
            and other.month_no between own.month_no - 36 and own.month_no + if(own.is_first, 12, 0)
            and own.known_on >= other.known_on
            and own.known_on < other.replaced_on
    group by all
),

spacings as (
    select
        bank_id,
        month_no,
        known_on,
        -- The shortest spacing and not the last, or a missing quarter would pass for a half-year report.
        coalesce(
            list_min(list_transform(range(1, len(up_to)), lambda i: up_to[i + 1] - up_to[i])),
            if(ahead[1] = 12 or ahead[2] = 2 * ahead[1], ahead[1], null)
        ) as spacing,
        -- A bank whose stated spans overlap earlier reports gives running totals, so a blank could be anything.
        coalesce(list_bool_or([
            list_has_any(reported, range(report.month_no - report.months + 1, report.month_no)) for report in stated
        ]), false) as states_running_totals
    from neighbours
),

spans as (
    select bank_id, month_no, known_on, period_months as months, null::bigint as inferred_spacing, null::varchar as span_flag
    from core.income_reports
    where period_months is not null
    union all
    select
        own.bank_id,
        month_no,
        own.known_on,
        case
            when pattern = 'year_to_date' and (month_no - year_end) % patterns.spacing = 0
                then (month_no - year_end + 11) % 12 + 1
            when pattern = 'full_year' and month_no % 12 = year_end then 12
            when pattern = 'full_year' then patterns.spacing
            when own.spacing <= 12 and not states_running_totals then own.spacing
        end,
        if(pattern = 'discrete', own.spacing, patterns.spacing),
        span_flag
    from spacings as own
    inner join core.income_patterns as patterns using (bank_id, known_on)
),

changes as (
    select spans.*, {{income_items}}
    from spans
    asof inner join core.income_reports as reports
        on spans.bank_id = reports.bank_id and spans.month_no = reports.month_no and spans.known_on >= reports.known_on
    qualify
        spans.known_on = reports.known_on
        or (months, inferred_spacing, span_flag) is distinct from lag((months, inferred_spacing, span_flag))
        over (partition by spans.bank_id, spans.month_no order by spans.known_on)
)

select
    *,
    lead(known_on, 1, 'infinity'::date) over (partition by bank_id, month_no order by known_on) as replaced_on
from changes
