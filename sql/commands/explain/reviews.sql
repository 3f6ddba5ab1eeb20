-- The reviews that were written by the period's end or on its figures, the latest first.
select date, author, alert_level as override, approver, expires_on, alert_level_then, note
from mart.fact_reviews
where bank_id = $bank_id and (date <= $period_end or figures_period_end <= $period_end)
order by date desc, author
limit 5
