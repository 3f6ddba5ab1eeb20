-- view: One row for each bank, period and default-risk method: its stored result, or the feed that it lacks.
from warehouse.model.default_risk
union all by name
select
    bank_id,
    frequency,
    period_end,
    method,
    as_of_date,
    statement_date,
    debt_share * coalesce(short_term_liabilities + long_term_weight * long_term_liabilities, total_liabilities) as default_point,
    if(needs_rate, rate, fixed_rate) as rate,
    status
from core.inputs_without_feed
inner join core.default_risk_methods using (basis)
