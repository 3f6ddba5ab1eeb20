-- view: One row for each bank and period with a public statement: its capital as reported, before any shock.
select
    members.* exclude (flags),
    is_risk_based,
    if(status = 'ok', capital / capital_base, null) as capital_ratio,
    if(status = 'ok', minimum_ratio, null) as minimum_ratio,
    if(status = 'ok', nullif(concat_ws(',', statements.flags, members.flags), ''), null) as flags
from core.sector_members as members
inner join core.capital_statements as statements using (bank_id, statement_date, known_on)
