select subject, month_end, part, hash($signature, input_hash) as input_hash
from model.ledger
where model = 'default_risk' and input_hash is not null and list_contains($spreads_methods::varchar[], part)
