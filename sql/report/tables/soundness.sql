select country, currency, period_end, indicator, value, n_banks, assets_share, statement_date, flags
from mart.fact_sector_soundness
where frequency = $frequency
order by country, currency, indicator, period_end
