select driver, value, contribution, if(driver = 'base', null, exp(contribution)) as multiplies_odds_by
from mart.fact_failure_drivers
where bank_id = $bank_id and frequency = $frequency and period_end = $period_end
order by driver <> 'base', contribution desc, driver
