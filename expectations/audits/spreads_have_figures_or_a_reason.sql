select bank_id, frequency, period_end, method, maturity_years
from new_rows.fact_credit_spread
where if(
    status = 'ok',
    (
        spread_bp >= 0
        and pd between 0 and 1
        and abs(pd + survival - 1) < 1e-9
        -- A spread that is not structural needs no rate or statement, though the value of the debt does.
        and coalesce(debt_value >= 0, method in ('reduced_form', 'calibrated', 'implied'))
    ) is not true,
    coalesce(spread_bp, debt_value, pd, survival) is not null
)
