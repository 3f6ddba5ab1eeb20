-- One row for each version of a statement that is in doubt, or follows a lasting doubt by fewer years than
-- the book volatility or the Z-score looks back.
select
    statements.bank_id,
    statements.period_end,
    statements.known_on,
    string_agg(distinct doubt, ',' order by doubt) as flags
from core.statement_doubts as doubts
inner join core.statements on doubts.bank_id = statements.bank_id and statements.known_on >= doubts.known_on
where if(
    is_lasting,
    statements.period_end - doubts.period_end between 0 and 366 * greatest($default_risk_book_years - 1, $ratios_z_score_years),
    statements.period_end = doubts.period_end and statements.known_on = doubts.known_on
)
group by all
