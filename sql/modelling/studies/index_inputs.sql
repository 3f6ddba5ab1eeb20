-- Every statement as last restated. Those of a bank that has left get a score, but have no say in the loadings.
select ratios.*, coalesce(statement_date < left_on, true) as is_going_concern
from core.bank_ratios as ratios
inner join core.bank_lives using (bank_id)
where is_latest_version
order by bank_id, statement_date
