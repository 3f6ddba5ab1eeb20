-- One row for each bank and day that ends a period: its market value in the bank's currency, and the doubts
-- about it. The value is checked against the latest statement and against the bank's own past.
with growth as (
    select bank_id, date, sum(coalesce(log_return, 0)) over (partition by bank_id order by date) as log_index
    from core.returns
),

quoted as (
    select
        prices.bank_id,
        prices.date,
        prices.load_id,
        prices.line,
        log_index,
        market_cap is null as is_counted,
        coalesce(market_cap, close * original_shares * coalesce(split_factor, 1)) as quoted_value,
        coalesce(if(is_counted, null, market_cap_currency), prices.currency, banks.currency) as currency,
        banks.currency as bank_currency,
        if(is_counted, counted_on, null) as shares_counted_on,
        if(is_counted or is_summed, close_flag, null) as close_flag,
        is_counted and is_basis_doubtful as is_basis_doubtful,
        is_counted and jumps_after < adjusted_through as may_miss_a_split
    from core.prices
    semi join core.period_days using (bank_id, date)
    inner join growth using (bank_id, date)
    inner join core.bank_currencies as banks using (bank_id)
    asof left join core.actions on prices.bank_id = actions.bank_id and prices.date >= ex_date
    asof left join core.share_counts as counts on prices.bank_id = counts.bank_id and prices.date >= known_on
),

converted as (
    select
        quoted.*,
        quoted_value * if(quoted.currency = quoted.bank_currency, 1, exchange_rate) as equity_value,
        case
            when rates.is_assumed then 'assumed_exchange_rate'
            when quoted.date - rates.date > $checks_gap_days then 'old_exchange_rate'
        end as exchange_flag,
        statement_date,
        total_assets,
        total_liabilities,
        -- A usual cushion stands in for an equity that is not given.
        coalesce(total_equity, 0.08 * total_liabilities) as book_equity,
        ln(equity_value) - log_index as log_shares,
        -- A distressed bank has next to no book equity, which is no measure of its value.
        ln(equity_value / greatest(book_equity, 0.02 * total_liabilities)) as log_to_book
    from quoted
    asof left join core.exchange_rates as rates
        on quoted.currency = rates.currency and quoted.bank_currency = rates.bank_currency and quoted.date >= rates.date
    asof left join core.latest_statements as statements
        on quoted.bank_id = statements.bank_id and quoted.date >= holds_from
),

checked as (
    select
        *,
        equity_value * exp(max(log_index) over to_date - log_index) as value_at_peak,
        -- A value that is low because the price has fallen is no mismatch.
        coalesce(
            log_to_book > ln($checks_max_price_to_book)
            or value_at_peak < $checks_min_price_to_book * book_equity
            or equity_value < 0.004 * book_equity
            or equity_value < 1e-6 * total_assets,
            false
        ) as is_unit_mismatch,
        log_shares - median(log_shares) over past as shares_jump,
        log_to_book - median(log_to_book) over past as book_jump,
        -- Neither the returns nor book equity went with it, as they do in a crash or a share issue.
        log_to_book + book_jump + shares_jump is not null and (
            least(shares_jump, book_jump, log_to_book) > ln($checks_jump_ratio)
            or greatest(shares_jump, book_jump, log_to_book) < -ln($checks_jump_ratio)
        ) as has_jumped
    from converted
    window
        to_date as (partition by bank_id order by date),
        past as (partition by bank_id order by date range between interval 5 year preceding and interval 1 day preceding)
)

select
    bank_id,
    date,
    load_id,
    line,
    equity_value,
    shares_counted_on,
    statement_date,
    book_equity,
    quoted_value is not null and equity_value is null as lacks_exchange_rate,
    is_unit_mismatch,
    if(equity_value is not null, nullif(concat_ws(
        ',',
        coalesce(close_flag, if(may_miss_a_split, 'adjusted_close', null)),
        if(is_basis_doubtful, 'share_count_basis', null),
        exchange_flag,
        if(is_unit_mismatch, 'unit_mismatch', null),
        if(has_jumped, 'value_jump', null)
    ), ''), null) as value_flags
from checked
