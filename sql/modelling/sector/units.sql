-- A country's figures read its banks' headline fits, failure probabilities and market inputs, and a window of their
-- returns and of its index. hash() is applied twice before xor, because a row's hash is itself an xor.
with banks as (
    select bank_id, sector_country as country, currency from core.banks
),

members as (
    select country, frequency, period_end, cutoff, bit_xor(hash(hash(
        bank_id, currency, has_failed, is_open, dd_method, dd, pd, asset_value, asset_vol, default_point, rate, drift,
        status, flags, failure_probability, failure_flags, current_liabilities, is_in_parent
    ))) as members_hash
    from risk.headline
    left join (
        select bank_id, frequency, period_end, if(is_in_sector, total_liabilities, null) as current_liabilities, is_in_parent
        from core.sector_members
    ) using (bank_id, frequency, period_end)
    inner join banks using (bank_id)
    group by all
),

inputs as (
    select country, frequency, period_end, bit_xor(hash(hash(
        bank_id, basis, as_of_date, equity_value, total_liabilities, status, flags, is_unit_mismatch
    ))) as inputs_hash
    from core.credit_inputs
    inner join banks using (bank_id)
    group by all
),

months as (
    select country, month_end, bit_xor(hash(hash(bank_id, xor(hash_to_date, hash_before)))) as month_hash
    from core.return_months
    inner join banks using (bank_id)
    group by all
    union all
    select country, last_day(date), bit_xor(hash(hash(date, value)))
    from core.macro_prices
    where series = 'market_index'
    group by all
),

windows as (
    select country, cutoff, bit_xor(month_hash) as window_hash
    from (select distinct country, cutoff from members)
    inner join months using (country)
    where date_diff('month', month_end, cutoff) between 0 and $sector_window_months
    group by all
)

select
    country as subject,
    period_end as month_end,
    '' as part,
    hash($signature, bit_xor(hash(hash(frequency, cutoff, members_hash, inputs_hash, window_hash)))) as input_hash
from members
left join inputs using (country, frequency, period_end)
left join windows using (country, cutoff)
group by country, period_end
