-- grain: One row for each bank, scenario and quarter ahead, from its latest statement. A scenario is no forecast.
-- key: bank_id, scenario, quarter
-- history: kept
select
    bank_id, scenario, quarter, statement_date, gross_loans, starting_npl_ratio, npl_ratio,
    opening_capital, missing_provisions, profit_before_provisions, rate_income, fx_gain, credit_loss, tax, net_income, dividends,
    closing_capital, capital_basis, starting_capital_ratio, capital_ratio, minimum_ratio, binding_minimum, shortfall,
    first_breach_quarter, breaking_multiple, status, flags
from risk.projection
