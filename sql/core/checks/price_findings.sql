-- One row for each suspicious stretch of a bank's prices. Nothing here changes a price.
-- `first_day` to `last_day` are the trading days on which the finding could be seen and was believed:
-- a spike is only a large move until the next day's price shows it to be a bad tick,
-- and a probable split turns out to be a crash if an aftershock follows.
-- Up to `flagged_until` it is in the window of returns behind a figure.
with moves as (
    select
        *,
        abs(log_return) as size,
        -- A market value that is exactly unchanged has been carried forward, and tells nothing.
        nullif(market_cap_ratio, 1) as value_ratio,
        stddev_samp(log_return) over (days rows between 60 preceding and 1 preceding) as usual_size,
        max(abs(log_return)) over (days rows between 5 preceding and 1 preceding) as largest_before,
        case
            when abs(lead(log_return, 1) over days) > greatest($checks_large_move, size / 8) then 1
            when abs(lead(log_return, 2) over days) > greatest($checks_large_move, size / 8) then 2
        end as days_to_aftershock,
        volume / nullif(avg(volume) over (days rows between 20 preceding and 1 preceding), 0) as volume_ratio,
        abs(log_return) >= ln($checks_spike_ratio)
        and coalesce(abs(log_return + lead(log_return) over days) <= 0.15 * abs(log_return), false) as is_spike,
        count(*) filter (log_return is distinct from 0) over days as stretch_no
    from core.returns
    window days as (partition by bank_id order by date)
),

jumps as (
    select
        *,
        coalesce(lag(is_spike) over (partition by bank_id order by date), false)
        and day_no - lag(day_no) over (partition by bank_id order by date) = 1 as is_rebound
    from moves
    where
        size >= least(ln($checks_spike_ratio) * 0.85, ln(1.5) - $checks_split_tolerance)
        or (size >= $checks_large_move and size >= $checks_large_move_sds * usual_size)
        or (size >= $checks_large_move and (split_ratio <> 1 or abs(ln(value_ratio)) < size / 4))
),

-- A split leaves the market value alone, so where that is known it settles the matter. Otherwise a split is
-- a usual ratio that comes out of calm days, and multiplies the volume by about that ratio. A crash is not.
classified_jumps as (
    select
        *,
        case
            when split_ratio <> 1 and abs(ln(price_ratio)) < size / 2 then 'split_not_in_prices'
            when size < $checks_large_move_sds / 2 * usual_size and size < ln(2) then 'large_move'
            when abs(ln(value_ratio)) < size / 4 then 'probable_split'
            when largest_before > size / 3 or volume_ratio > 3 * greatest(exp(-log_return), 1) then 'large_move'
            when value_ratio is null and list_bool_or([
                abs(size - ln(ratio)) <= $checks_split_tolerance
                for ratio in [1.5, 2, 2.5, 3, 4, 5, 8, 10, 20, 25, 50, 100, 1000]
                if log_return < 0 or ratio >= 2
            ]) then 'probable_split'
            else 'large_move'
        end as finding,
        finding = 'probable_split' and value_ratio is null and not is_spike and days_to_aftershock is not null as is_crash,
        printf('the price moved %+.1f%% in a day, to %g', 100 * (exp(log_return) - 1), close) as move
    from jumps
    where not is_rebound
),

flat_stretches as (
    select bank_id, min(day_no) + 1 as first_day, max(day_no) as last_day, min(date) as date, max(date) as end_date
    from moves
    group by bank_id, stretch_no
    having count(*) > $checks_flat_days
),

findings as (
    select
        bank_id,
        date,
        finding,
        day_no as first_day,
        day_no as last_day,
        case when is_spike then day_no when is_crash then day_no + days_to_aftershock - 1 end as believed_until,
        move || case finding
            when 'probable_split' then '; if that was a split or bonus issue, add it to feeds/actions'
            when 'split_not_in_prices' then ' once adjusted for its split; close may already be adjusted'
            else '; it is kept, so check it against splits, bonus issues and dividends'
        end as detail
    from classified_jumps
    union all
    select bank_id, date, 'bad_tick', day_no + 1, day_no + 1, null, move || ', and came back the next day'
    from classified_jumps
    where is_spike
    union all
    select
        bank_id, date, 'large_move', day_no + days_to_aftershock, day_no, null,
        move || ', and went on moving sharply; it is kept'
    from classified_jumps
    where is_crash
    union all
    select
        bank_id, date, 'flat_price', first_day + $checks_flat_days - 1, last_day, null,
        printf('the price did not move for %d trading days, until %s', last_day - first_day + 1, end_date::varchar)
    from flat_stretches
    union all
    select
        bank_id, date, 'price_gap', day_no, day_no, null,
        printf('no price for %d days; one return covers them all', date - previous_date)
    from core.returns
    where date - previous_date > $checks_gap_days
    union all
    select
        bank_id, date, 'adjustment_break', day_no, day_no, null,
        'adj_close and close move differently where two loads meet; they may be adjusted to different dates'
    from core.returns
    where
        load_id <> previous_load_id
        and joined_ratio is null
        and abs(ln(adjusted_ratio / traded_ratio)) > 0.01
    union all
    -- The returns are joined, but the later download's closes are on a basis that no recorded action explains.
    select
        bank_id, date, 'adjustment_break', day_no, last_day_no, null,
        printf(
            'two downloads differ by a factor of %.4g; add the split, bonus issue or dividends to feeds/actions',
            exp(log_return) / traded_ratio
        )
    from core.returns
    inner join (select bank_id, load_id, max(day_no) as last_day_no from core.returns group by all) using (bank_id, load_id)
    where joined_ratio is not null and abs(log_return - ln(traded_ratio)) > 0.04
    union all
    select
        bank_id, date, 'quote_changed', day_no, day_no, null,
        'the price is in another currency, or of another class of shares, than the one before'
    from core.returns
    where is_other_quote
    union all
    select
        bank_id, min(date), 'conflicting_prices', min(day_no), max(day_no), null,
        printf(
            '%d days of the month have two closes; if they are two securities, give share_class or filter the rows', count(*)
        )
    from core.returns
    semi join core.price_conflicts using (bank_id, date)
    group by bank_id, last_day(date)
),

placed as (
    select findings.*, 'prices' as feed, prices.load_id, prices.line
    from findings
    inner join core.prices using (bank_id, date)
    union all
    select
        bank_id,
        date,
        if(is_dividend_doubtful, 'doubtful_dividend', 'no_exchange_rate'),
        day_no,
        day_no,
        null,
        if(
            is_dividend_doubtful,
            printf('the dividend is %.0f%% of the price, so it is left out; check its unit', 100 * stated_yield),
            'the action is in another currency than the price, and no exchange rate is known, so its cash is left out'
        ),
        'actions',
        actions.load_id,
        actions.line
    from core.price_actions as actions
    inner join core.returns using (bank_id, date)
    where adjusted_ratio is null and (is_dividend_doubtful or lacks_exchange_rate)
)

select *, coalesce(believed_until, last_day + greatest($default_risk_vol_window, $market_risk_window) - 1) as flagged_until
from placed
