with methods as (
    select unnest($methods::struct(method varchar, signature varchar)[], recursive := true)
),

fits as (
    select
        subject,
        month_end,
        any_value(input_hash) filter (part = 'merton') as merton_hash,
        any_value(input_hash) filter (part = 'book') as book_hash
    from model.ledger
    where model = 'default_risk' and part in ('merton', 'book') and input_hash is not null
    group by all
),

-- The methods that extend merton have a row wherever it has one, which is up to the last price.
extended as (
    select bank_id as subject, period_end as month_end, bit_xor(hash(frequency)) as frequencies_hash
    from core.bank_periods
    where not is_after_last_price and list_contains($default_risk_methods, 'merton')
    group by all
),

structural as (
    select subject, fits.month_end, unnest([
        {'part': 'merton', 'data_hash': merton_hash},
        {'part': 'book', 'data_hash': book_hash},
        {'part': 'first_passage', 'data_hash': extended_hash},
        {'part': 'vasicek', 'data_hash': if(extended_hash is null, null, hash(extended_hash, hash_to_date))}
    ], recursive := true)
    from (
        select *, if(frequencies_hash is null, null, hash(frequencies_hash, merton_hash, book_hash)) as extended_hash
        from fits
        left join extended using (subject, month_end)
    ) as fits
    left join core.banks on subject = bank_id
    asof left join core.rate_histories as histories
        on banks.currency = histories.currency and fits.month_end >= histories.month_end
),

peer_months as (
    select last_day(as_of_date) as peer_month, bit_xor(hash(hash(*columns(*)))) as month_hash
    from (
        select distinct bank_id, country, as_of_date, equity_value, equity_vol, total_liabilities, cds_bp
        from core.period_quotes
        where is_peer
    )
    group by all
),

peer_windows as (
    select price_month, bit_xor(month_hash) as peers_hash
    from (select distinct last_day(as_of_date) as price_month from core.period_quotes)
    inner join peer_months on date_diff('month', peer_month, price_month) between 0 and $spreads_calibrated_months - 1
    group by price_month
),

quoted as (
    select bank_id as subject, period_end as month_end, unnest([
        {
            'part': 'reduced_form',
            'data_hash': bit_xor(hash(hash(frequency, cds_bp, cds_status, cds_flags, total_liabilities, rate)))
                filter (cds_status <> 'no_cds')
        },
        {
            'part': 'calibrated',
            'data_hash': bit_xor(hash(hash(
                frequency, country, as_of_date, equity_value, equity_vol, total_liabilities, rate, status, flags, peers_hash
            ))) filter (status <> 'no_prices')
        }
    ], recursive := true)
    from core.period_quotes
    left join peer_windows on last_day(as_of_date) = price_month
    group by bank_id, period_end
)

select subject, month_end, part, hash(signature, data_hash) as input_hash
from (from structural union all from quoted)
inner join methods on part = method
where data_hash is not null
