-- One row for each bank, with the currency of all its money in the core tables.
with listed as (
    select bank_id, currency from core.listed_banks
),

-- The first currency stated, so that a later row cannot change it.
quoted as (
    select bank_id, arg_min(currency, (date, currency)) as currency
    from screened.prices
    where date <= (select as_of from core.as_of_date)
    group by bank_id
),

reported as (
    select bank_id, arg_min(currency, (period_end, currency)) as currency
    from screened.statements
    where {{statement_known_on}} <= (select as_of from core.as_of_date)
    group by bank_id
),

named as (
    select currency from listed where currency is not null
    union
    select currency from core.rates
),

fallback as (
    select coalesce(upper($feeds_default_currency::varchar), if(count(*) = 1, any_value(currency), null)) as currency
    from named
),

stated as (
    -- Statements do not say what currency the prices are in.
    select
        bank_id,
        coalesce(listed.currency, quoted.currency, if(quoted.bank_id is null, reported.currency, null)) as own_currency,
        reported.currency as reported_currency
    from listed
    full join quoted using (bank_id)
    full join reported using (bank_id)
)

-- XXX is ISO 4217's code for no currency.
select
    bank_id,
    coalesce(own_currency, fallback.currency, reported_currency, 'XXX') as currency,
    own_currency is null as is_currency_assumed
from stated
cross join fallback
