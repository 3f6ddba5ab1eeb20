-- Every statement as last restated. Those of a failed bank get a score, but have no say in the loadings.
select ratios.*, coalesce(statement_date < failed_on, true) as is_going_concern
from core.bank_ratios as ratios
inner join core.banks using (bank_id)
where is_latest_version
order by bank_id, statement_date
