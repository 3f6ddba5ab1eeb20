-- Rounded to what the report shows, which packs smaller.
select bank_id, period_end, driver, round(1e4 * value) as value_bp, round(100 * contribution) as log_odds_hundredths
from mart.fact_failure_drivers
semi join $explained_rows using (bank_id, period_end)
where frequency = $frequency
order by driver, period_end, bank_id
