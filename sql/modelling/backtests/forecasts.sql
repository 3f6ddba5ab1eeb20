-- Their forecasts, in no order: placing them by position is far quicker than sorting them.
select
    bank_no,
    list_position($market_risk_methods, method)::integer - 1 as method_no,
    list_position($market_risk_levels::double[], confidence)::integer - 1 as level_no,
    origin_date,
    var,
    es
from model.var_forecasts
inner join $starts using (bank_id)
where
    bank_id between $first_bank and $last_bank
    and origin_date between first_origin and last_date
    and origin_date >= (select min(first_origin) from $starts)
    and var is not null
    and method_no + level_no is not null
