-- The quotes that the chunk's calibrated spreads may learn from: at most one for a bank in a month.
select distinct bank_id, country, as_of_date, equity_value, equity_vol, total_liabilities, cds_bp
from core.period_quotes
where is_peer and as_of_date between $first_day::date - to_months($spreads_calibrated_months::integer) and $last_day
order by bank_id, as_of_date
