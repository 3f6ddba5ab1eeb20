-- The ids of a bank that are classes of its shares. Two vendors' ids for one share agree on the number of
-- shares or on their value, whatever their units and adjustments. Two classes agree on neither.
with ids as (
    select alias as listed_as, bank_id
    from screened.known_banks
    where not is_name
    qualify count(*) over (partition by bank_id) > 1
),

quotes as (
    select
        ids.bank_id,
        listed_as,
        date,
        arg_max(close, (arrival_load_id, row_no)) as price,
        arg_max(shares_outstanding, (arrival_load_id, row_no)) as n_shares,
        arg_max(market_cap, (arrival_load_id, row_no)) as stated_value
    from raw.prices
    inner join ids on prices.bank_id = ids.listed_as
    inner join meta.loads using (load_id)
    anti join raw.rejections using (load_id, row_no)
    anti join raw.corrections using (load_id, row_no)
    where withdrawn_in_run_id is null and replaced_in_run_id is null and share_class is null
    group by all
),

sized as (
    select
        bank_id,
        listed_as,
        date,
        coalesce(n_shares, stated_value / price) as n_shares,
        coalesce(stated_value, n_shares * price) as market_value
    from quotes
    where price is not null and coalesce(n_shares, stated_value) is not null
)

select distinct bank_id, one.listed_as
from sized as one
inner join sized as other using (bank_id, date)
where one.listed_as <> other.listed_as
group by bank_id, one.listed_as, other.listed_as
having
    avg((abs(ln(one.n_shares / other.n_shares)) > 0.05 and abs(ln(one.market_value / other.market_value)) > 0.05)::int)
    > 0.5
