-- One row for each bank and period, with the statement that was its latest at the period's cutoff, or why none serves.
-- `statement_date` and `known_on` name the row of core.statements.
-- dated: period_end
select
    periods.bank_id,
    frequency,
    period_end,
    period_start,
    cutoff,
    currency,
    is_open,
    exit_flags,
    has_traded,
    statements.* exclude (bank_id, holds_from, total_equity) replace (coalesce(status, 'no_statement') as status)
from core.bank_periods as periods
asof left join core.latest_statements as statements on periods.bank_id = statements.bank_id and cutoff >= holds_from
