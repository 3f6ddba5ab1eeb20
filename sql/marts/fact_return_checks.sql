-- grain: One row for each check that the latest version of a statement fails, as a question to its bank.
-- key: bank_id, statement_date, rule, item
-- history: kept
with latest as (
    select bank_id, period_end, max(known_on) as known_on from core.statements group by all
)

select bank_id, period_end as statement_date, rule, item, value, expected, message, known_on
from core.return_checks
semi join latest using (bank_id, period_end, known_on)
