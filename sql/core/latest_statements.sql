-- One row for each day on which a bank's latest statement changed, for as-of joins.
-- A late restatement of an old period does not displace a newer period.
select
    bank_id,
    period_end,
    known_on,
    statement_status,
    flags as statement_flags,
    total_assets,
    total_liabilities,
    total_equity,
    short_term_liabilities,
    long_term_liabilities,
    -- Holders of profit-sharing accounts bear the rest of a loss themselves.
    1 - (1 - $default_risk_investment_account_alpha) * least(coalesce(investment_accounts / total_liabilities, 0), 1)
        as debt_share,
    (period_end + 1 + to_months($statements_stale_after_months::integer))::date as stale_from
from core.statements
left join core.statement_flags using (bank_id, period_end, known_on)
qualify period_end = max(period_end) over (partition by bank_id order by known_on)
