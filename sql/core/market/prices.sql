-- One row for each bank and trading day. Weekends that only repeat the price before them are left out.
with quotes as not materialized (
    select *, false as is_summed
    from core.traded_quotes
    anti join core.class_quotes using (bank_id)
    union all by name
    from core.class_quotes
),

seven_day_banks as (
    select distinct bank_id from core.quotes where isodow(date) > 5
),

moves as (
    select
        bank_id,
        date,
        coalesce(file_price <> lag(file_price) over days, false) as has_moved,
        file_price = lag(file_price) over days and date - lag(date) over days <= 2 as is_repeat
    from quotes
    semi join seven_day_banks using (bank_id)
    window days as (partition by bank_id order by date)
),

-- The weekend is Saturday and Sunday, or may begin on Thursday where the price moves on one of those.
-- A day of the week on which the price has lately moved is a trading day, and a lone row is left as it is.
filled as (
    select bank_id, date
    from moves
    window
        lately as (partition by bank_id order by date range interval 56 day preceding),
        same_weekday as (partition by bank_id, isodow(date) order by date range interval 56 day preceding)
    qualify
        is_repeat
        and not bool_or(has_moved) over same_weekday
        and (count(*) over same_weekday > 1 or date < min(date) over (partition by bank_id) + 7)
        and isodow(date) >= case max(8 - isodow(date)) filter (has_moved and isodow(date) > 5) over lately
            when 2 then 4 when 1 then 5 else 6
        end
)

from quotes
anti join filled using (bank_id, date)
