-- One row for each bank that counts in a sector with interbank data. Real exposures are used wherever a sector has any.
with sectors as (
    select
        country,
        currency,
        max(date) as exposures_date,
        -- What is owed to a bank outside the sector harms none within it.
        bool_or(not exists (from core.starting_positions where bank_id = exposures.bank_id and is_in_sector and status = 'ok'))
            as has_other_lenders
    from core.exposures
    group by country, currency
),

banks as (
    select
        *,
        exposures_date is null as is_estimated,
        bool_or(interbank_liabilities > 0) over of_sector and bool_or(interbank_assets > 0) over of_sector as has_totals,
        bool_or(interbank_assets is null) over of_sector as lacks_totals
    from core.starting_positions
    left join sectors using (country, currency)
    where is_in_sector and status = 'ok'
    window of_sector as (partition by country, currency)
)

select
    bank_id,
    country,
    currency,
    statement_date,
    total_assets,
    capital_to_lose,
    interbank_assets,
    interbank_liabilities,
    is_estimated,
    if(is_estimated and interbank_liabilities is null, 'no_interbank_items', 'ok') as status,
    concat_ws(
        ',',
        flags_on(flags, ['total_equity', 'tier1_capital', 'non_performing_loans', 'loan_loss_allowance', 'interbank_assets', 'interbank_liabilities']),
        if(is_estimated, 'estimated_exposures', null),
        if(if(is_estimated, lacks_totals, has_other_lenders), 'exposures_left_out', null),
        if(statement_date - exposures_date > 183, 'old_exposures', null)
    ) as flags
from banks
where has_totals or not is_estimated
order by country, currency, total_assets desc, bank_id
