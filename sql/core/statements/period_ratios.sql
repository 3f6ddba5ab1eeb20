-- One row for each bank and period with a statement that is public and not stale at the period's cutoff.
-- `statement_date` and `known_on` name the row of core.bank_ratios that held then.
-- dated: period_end
with latest as (
    select bank_id, statement_date, known_on, stale_from, roa, npl_ratio, z_score, has_no_capital, flags
    from core.bank_ratios
    -- A late restatement of an old period does not displace a newer period.
    qualify statement_date = max(statement_date) over (partition by bank_id order by known_on)
)

select periods.frequency, periods.period_end, latest.*
from core.bank_periods as periods
asof inner join latest on periods.bank_id = latest.bank_id and periods.cutoff >= latest.known_on
where cutoff < stale_from
