-- One row for each day on which a download that was adjusted anew meets an older one. The move into that day
-- is taken from whichever of the two has both days. A correction of a few closes is no such join.
with contested as (
    select bank_id
    from (select bank_id, count(close) as n_rows from screened.valid_prices group by all)
    inner join (select bank_id, count(*) as n_quotes from core.quotes group by all) using (bank_id)
    where n_rows > n_quotes
),

steps as (
    select
        bank_id,
        share_class,
        date,
        load_id,
        file_price,
        lag(date) over days as previous_date,
        lag(load_id) over days as previous_load_id,
        lag(file_price) over days as previous_price,
        lead(date) over days as date_after,
        lead(file_price) over days as price_after,
        lag(date, 2) over days as date_before,
        lag(file_price, 2) over days as price_before
    from core.prices
    semi join contested using (bank_id)
    window days as (partition by bank_id order by date)
    qualify load_id <> previous_load_id
),

-- The downloads overlap after the join, or before it if the older one was loaded last.
shared_days as (
    select *, true as is_after, unnest([date, date_after]) as day, unnest([file_price, price_after]) as price from steps
    union all
    select *, false, unnest([previous_date, date_before]), unnest([previous_price, price_before]) from steps
),

versions as (
    select bank_id, coalesce(share_class, '') as share_class, date as day, load_id, coalesce(adj_close, close) as price
    from screened.valid_prices
    semi join steps using (bank_id)
    where close is not null
),

spans as (
    select bank_id, load_id, file, min(day) as first_day, max(day) as last_day
    from versions
    inner join meta.loads using (load_id)
    group by all
),

replaced as (
    select shared_days.*, versions.load_id as other_load_id, versions.price as other_price
    from shared_days
    inner join versions using (bank_id, share_class, day)
    where versions.load_id <> if(is_after, shared_days.load_id, previous_load_id)
    qualify row_number() over (
        partition by bank_id, date, day
        order by abs(versions.load_id - if(is_after, previous_load_id, shared_days.load_id)), versions.load_id, versions.price
    ) = 1
),

factors as (
    select
        *,
        ln(price / other_price) as factor,
        max(factor) over one_side - min(factor) over one_side as spread,
        count(*) over one_side as n_days
    from replaced
    window one_side as (partition by bank_id, date, is_after)
)

select
    factors.bank_id,
    date,
    if(is_after, other_price / previous_price, file_price / other_price) as joined_ratio
from factors
inner join spans as used on factors.bank_id = used.bank_id and if(is_after, factors.load_id, previous_load_id) = used.load_id
inner join spans as other on factors.bank_id = other.bank_id and other_load_id = other.load_id
where
    day in (date, previous_date)
    and factor <> 0
    and n_days = 2
    and spread <= abs(factor) / 4
    and if(is_after, used.last_day > other.last_day, used.file <> other.file and used.first_day <= other.first_day)
    -- Otherwise the replaced closes were simply wrong.
    and abs(ln(joined_ratio)) <= abs(ln(file_price / previous_price)) + 0.05
qualify row_number() over (partition by factors.bank_id, date order by is_after desc) = 1
