-- One row for each bank and day that ends a period: market value, and the returns of the window up to it.
with days as (
    select *
    from core.returns
    semi join core.bank_periods
        on returns.bank_id = bank_periods.bank_id and returns.date = bank_periods.price_date
),

history as (
    select bank_id, list(log_return order by date) as log_returns from core.returns group by bank_id
),

-- Summing a list in order gives the same last digit in every run, as a parallel aggregate does not.
windows as (
    select days.*, log_returns[greatest(day_no - $default_risk_vol_window + 1, 2):day_no] as recent
    from days
    inner join history using (bank_id)
)

select
    windows.bank_id,
    date,
    recent as recent_returns,
    hash(recent) as returns_hash,
    coalesce(market_cap, close * original_shares * split_factor) as equity_value,
    if(market_cap is null, counted_on, null) as shares_counted_on,
    len(recent) as n_returns,
    len(list_filter(recent, lambda r: r = 0)) / nullif(len(recent), 0) as flat_share,
    list_stddev_samp(recent) * sqrt($default_risk_trading_days) as equity_vol,
    sqrt($default_risk_trading_days * (
        list_sum([r * r * pow($default_risk_recent_vol_decay, len(recent) - i) for r, i in recent])
        / list_sum([pow($default_risk_recent_vol_decay, len(recent) - i) for r, i in recent])
    )) as recent_equity_vol,
    exp(list_sum(recent)) - 1 as equity_return,
    list_avg(recent) * $default_risk_trading_days as past_growth,
    load_id,
    line
from windows
asof left join core.share_counts
    on windows.bank_id = share_counts.bank_id and windows.date >= share_counts.known_on
-- The models read a few periods at a time.
order by date
