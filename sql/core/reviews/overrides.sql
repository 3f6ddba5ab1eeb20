-- One row for each bank and period in which a review overrides the alert level. The latest periods take the reviews
-- that have been written since their data. Where two reviews of one day differ, the graver counts.
-- dated: period_end
select bank_id, frequency, period_end, arg_max(alert_level, severity_of(alert_level)) as alert_level
from core.bank_periods
inner join core.reviews using (bank_id)
where
    alert_level is not null
    and if(cutoff = (select as_of from core.as_of_date), latest_day, cutoff) between date and last_day
group by all
