select bank_id, scenario, quarter
from mart.fact_projection
where
    (status = 'ok') <> (closing_capital + shortfall is not null)
    or abs(
        opening_capital - missing_provisions + profit_before_provisions + rate_income + fx_gain - credit_loss - tax - dividends
        - closing_capital
    ) > 1e-9 * (gross_loans + abs(opening_capital) + abs(closing_capital))
