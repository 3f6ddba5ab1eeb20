select bank_id, period_end, method, maturity_years, spread_bp, pd, status, flags
from mart.fact_credit_spread
semi join $held_curves using (bank_id, period_end)
-- A list of constants lets DuckDB skip the other periods' blocks, which a join does not.
where frequency = $frequency and period_end in $curve_dates::date[]
order by bank_id, period_end, method, maturity_years
