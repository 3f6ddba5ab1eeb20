-- One row for each version of a statement that has income. It holds from `known_on` until `replaced_on`.
-- The income of a fiscal year longer than 12 months is scaled to 12.
with reports as (
    select
        bank_id,
        month_no,
        known_on,
        if(period_months > 12, 12, period_months)::integer as period_months,
        {{income_items: @ / greatest(statements.period_months / 12, 1) as @}}
    from core.statements
    where coalesce({{income_items}}) is not null
    qualify row_number() over (partition by bank_id, month_no, known_on order by period_end desc) = 1
)

select
    *,
    lead(known_on, 1, 'infinity'::date) over (partition by bank_id, month_no order by known_on) as replaced_on,
    month_no = min(month_no) over (partition by bank_id order by known_on) as is_first
from reports
