-- view: One row for each bank and period with a public statement: its capital as reported, before any shock.
-- `tightest` is the minimum that it is closest to, or furthest below.
with judged as (
    select
        members.* exclude (flags) replace (if(status = 'ok' and has_no_capital, 'branch_without_capital', status) as status),
        is_risk_based,
        tests,
        nullif(concat_ws(',', statements.flags, members.flags), '') as flags
    from core.sector_members as members
    inner join core.capital_statements as statements using (bank_id, statement_date, known_on)
)

select
    * exclude (tests, flags),
    if(status = 'ok', tests[1].capital / tests[1].capital_base, null) as capital_ratio,
    if(status = 'ok', tests[1].minimum_ratio, null) as minimum_ratio,
    if(status = 'ok', list_min([(each.capital / each.capital_base / each.minimum_ratio, each) for each in tests])[2], null)
        as tightest,
    if(status = 'ok', flags, null) as flags
from judged
