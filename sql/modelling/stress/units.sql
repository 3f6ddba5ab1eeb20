-- A stressed fit reads what the headline fit read.
select subject, month_end, part, hash($signature, input_hash) as input_hash
from model.ledger
semi join risk.headline on subject = bank_id and month_end = period_end and part = dd_method
where model = 'default_risk' and input_hash is not null and $has_scenarios
