-- Each method's figure for each row of the sample, in no order. reduced_form is the quote itself.
select row_no, list_position($methods, method)::integer - 1 as method_no, dd as figure
from model.default_risk
inner join $validation_sample using (bank_id, frequency, period_end)
where status = 'ok' and method_no is not null
union all
select row_no, len($methods) + list_position($spread_methods::varchar[], method)::integer - 1 as method_no, spread_bp
from (
    select bank_id, frequency, period_end, method, spread_bp
    from model.credit_spreads
    where maturity_years = $spreads_quote_maturity
    union all
    select bank_id, frequency, period_end, 'implied', implied_spread_bp from risk.failure_risk
)
inner join (from $validation_sample where cds_bp is not null) using (bank_id, frequency, period_end)
where spread_bp is not null and method_no is not null
