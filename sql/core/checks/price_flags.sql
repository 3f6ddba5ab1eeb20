-- One row for each bank and trading day whose window of returns holds a finding.
with days as (
    select bank_id, finding, unnest(generate_series(first_day, flagged_until)) as day_no from core.price_findings
)

select bank_id, date, string_agg(distinct finding, ',' order by finding) as flags
from days
inner join core.returns using (bank_id, day_no)
group by bank_id, date
