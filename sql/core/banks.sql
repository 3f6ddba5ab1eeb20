-- One row for each bank, with the span of its data and the day up to which it has rows.
with listed as (
    select
        bank_id,
        arg_max(
            columns(['name', 'country', 'bank_type', 'ownership', 'region', 'peer_group', 'failed_on', 'closed_on']),
            position
        )
    from screened.banks
    group by bank_id
),

price_spans as (
    select bank_id, min(date) as first_price_date, max(date) as last_price_date
    from core.prices
    group by bank_id
),

statement_spans as (
    select bank_id, min(known_on) as first_known_on, max(known_on) as last_known_on, max(period_end) as last_statement_date
    from core.statements
    group by bank_id
),

quote_spans as (
    select bank_id, max(date) as last_quote_date from core.cds group by bank_id
)

select
    bank_id,
    coalesce(name, bank_id) as name,
    upper(country) as country,
    currency,
    is_currency_assumed,
    if(lower(bank_type) in ('islamic', 'conventional'), lower(bank_type), bank_type) as bank_type,
    ownership,
    region,
    peer_group,
    if(failed_on <= as_of, failed_on, null) as failed_on,
    if(closed_on <= as_of, closed_on, null) as closed_on,
    first_price_date,
    last_price_date,
    first_known_on,
    last_statement_date,
    case
        -- A bank that is known to have left is followed only for as long as it trades or reports.
        when least(failed_on, closed_on) <= as_of then greatest(
            if(failed_on <= as_of, failed_on, null),
            if(closed_on <= as_of, closed_on, null),
            last_price_date,
            last_statement_date
        )
        -- Any other may only be late, and must stay long enough to raise an alert.
        else greatest(
            last_known_on,
            greatest(last_price_date, last_statement_date, last_quote_date)
            + to_months($periods_months_after_last_data::integer)
        )::date
    end as followed_until
from listed
full join price_spans using (bank_id)
full join statement_spans using (bank_id)
left join quote_spans using (bank_id)
inner join core.bank_currencies using (bank_id)
cross join core.as_of_date
