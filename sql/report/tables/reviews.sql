select
    bank_id, date, author, note, alert_level, approver, expires_on, is_in_force, has_worsened,
    alert_level_then, failure_probability
from mart.fact_reviews
qualify dense_rank() over (partition by bank_id order by date desc) <= $most_reviews
order by bank_id, date desc, is_in_force desc, author
