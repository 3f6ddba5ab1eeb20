select
    bank_id,
    scenario,
    any_value(first_breach_quarter) as first_breach_quarter,
    any_value(starting_capital_ratio) as starting_capital_ratio,
    min(capital_ratio) as lowest_ratio,
    max(shortfall) as shortfall,
    any_value(breaking_multiple) as breaking_multiple,
    sum(credit_loss) / any_value(gross_loans) as loss_rate
from mart.fact_projection
where first_breach_quarter is not null
group by bank_id, scenario
order by scenario, first_breach_quarter, shortfall desc, bank_id
