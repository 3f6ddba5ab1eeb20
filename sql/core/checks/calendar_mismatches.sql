-- One row for each bank and month in which its last year of prices is out of step with its market: they move
-- with the market's day before or after, or fall on days when the market is shut. The market is the country's
-- index, or in a month without one, the other banks of the country and currency.
with own as materialized (
    select
        bank_id,
        sector_country as country,
        currency,
        date,
        last_day(date) as month_end,
        -- One crash must not decide a correlation, and a longer return belongs to no one day.
        if(weekdays = 1 and log_return is not null, least(greatest(log_return, -0.1), 0.1), null) as move
    from core.returns
    inner join core.banks using (bank_id)
),

index_days as (
    select country, date, last_day(date) as month_end, ln(value / lag(value) over (partition by country order by date)) as move
    from core.macro_prices
    where series = 'market_index'
),

index_months as (
    select country, month_end, count(*) as n_index_days from index_days group by all having n_index_days >= 15
),

bank_days as (
    select
        country,
        currency,
        date,
        count(*) as n_banks,
        count(move) as n_moves,
        sum(move) as total_move,
        count(*) over (partition by country, currency, last_day(date)) as n_bank_days
    from own
    group by country, currency, date
),

paired as (
    select
        own.*,
        n_index_days,
        n_bank_days,
        if(n_index_days is null, n_banks = 1, index_days.date is null) as is_market_shut,
        if(
            n_index_days is null,
            (total_move - own.move) / nullif(n_moves - 1, 0),
            index_days.move
        ) as market_move
    from own
    inner join bank_days using (country, currency, date)
    left join index_months using (country, month_end)
    left join index_days using (country, date, month_end)
),

lagged as (
    select *, lag(move) over days as move_before, lag(market_move) over days as market_move_before
    from paired
    window days as (partition by bank_id order by date)
),

months as (
    select
        bank_id,
        month_end,
        -- Only a market with about as many days as the bank can show that it was shut.
        coalesce(any_value(n_index_days), any_value(n_bank_days) - count_if(is_market_shut))
        >= greatest(count(*) - 2, 15) as is_comparable,
        if(is_comparable, count(*), 0) as n_days,
        if(is_comparable, count_if(is_market_shut), 0) as n_shut,
        -- Summer time can move the dates for too few months to show in the whole year. Holidays never shut a
        -- market on every Saturday or Sunday of a month.
        (is_comparable and (
            (count_if(isodow(date) = 6) >= 3 and bool_and(is_market_shut) filter (isodow(date) = 6))
            or (count_if(isodow(date) = 7) >= 3 and bool_and(is_market_shut) filter (isodow(date) = 7))
        ))::integer as n_shifted_months,
        count(move * market_move) as n_pairs,
        sum(move * move) filter (market_move is not null) as own_squares,
        sum(market_move * market_move) filter (move is not null) as market_squares,
        sum(move * market_move) as same_day,
        sum(move_before * market_move) as early,
        sum(move * market_move_before) as late
    from lagged
    group by bank_id, month_end
),

years as (
    select bank_id, month_end, sum(columns(* exclude (bank_id, month_end, is_comparable))) over last_year
    from months
    window last_year as (partition by bank_id order by month_end range interval 350 day preceding)
)

select bank_id, month_end
from years
where
    (n_days >= 60 and n_shut > 0.12 * n_days)
    or n_shifted_months > 0
    -- The standard error of a correlation is about 1 / √n.
    or (n_pairs >= 60 and greatest(early, late) - greatest(same_day, 0) > 4 * sqrt(own_squares * market_squares / n_pairs))
