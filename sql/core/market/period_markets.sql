-- One row for each bank and period from its first price to its last: its market value and the window of returns
-- at the period's last price, beside the liabilities and the rate that were public then.
-- `flags` is for a figure that reads all of these, and `value_flags` for one that has its own window of returns.
-- dated: period_end
with periods as (
    select *, coalesce(price_date, cutoff) as known_by from core.bank_periods where has_traded and not is_after_last_price
),

joined as (
    select
        periods.*,
        windows.* exclude (bank_id, date, recent_returns),
        worth.* exclude (bank_id, date, statement_date, value_flags),
        statements.statement_date,
        statements.known_on,
        statements.total_liabilities,
        coalesce(statements.status, 'no_statement') as statement_status,
        rates.rate,
        known_by >= rates.old_from as is_old_rate,
        price_flags.flags as price_flags,
        if(mismatches.bank_id is not null, 'calendar_mismatch', null) as calendar_flag,
        worth.value_flags as worth_flags,
        statements.flags as statement_flags,
        nullif(concat_ws(
            ',',
            if(cutoff - price_date > $checks_gap_days, 'old_price', null),
            if(
                price_date >= shares_counted_on + 1 + to_months($statements_stale_after_months::integer),
                'old_share_count',
                null
            ),
            price_exit_flags
        ), '') as date_flags
    from periods
    left join core.return_windows as windows on periods.bank_id = windows.bank_id and price_date = windows.date
    left join core.market_values as worth on periods.bank_id = worth.bank_id and price_date = worth.date
    left join core.price_flags on periods.bank_id = price_flags.bank_id and price_date = price_flags.date
    left join core.calendar_mismatches as mismatches
        on periods.bank_id = mismatches.bank_id and last_day(price_date) = month_end
    asof left join core.latest_statements as statements on periods.bank_id = statements.bank_id and known_by >= holds_from
    asof left join core.rates on periods.currency = rates.currency and known_by >= rates.date
)

select
    bank_id,
    frequency,
    period_end,
    price_date,
    equity_value,
    if(has_history, equity_vol, null) as equity_vol,
    if(has_history, recent_equity_vol, null) as recent_equity_vol,
    recent_flat_share,
    equity_return,
    past_growth,
    returns_hash,
    return_years,
    statement_date,
    known_on,
    total_liabilities,
    statement_status,
    rate,
    is_old_rate,
    coalesce(is_unit_mismatch, false) as is_unit_mismatch,
    case
        when price_date is null then 'stale_prices'
        when not has_history then 'insufficient_history'
        when flat_share > $default_risk_max_flat_share then 'stale_prices'
    end as price_status,
    case
        when price_status is not null then price_status
        when statement_status <> 'ok' then statement_status
        when lacks_exchange_rate then 'no_exchange_rate'
        when equity_value is null then 'no_market_cap'
        else 'ok'
    end as status,
    nullif(concat_ws(
        ',',
        price_flags,
        spacing_flag,
        calendar_flag,
        if(flat_share > $default_risk_thin_share, 'thin_trading', null),
        worth_flags,
        statement_flags,
        date_flags
    ), '') as flags,
    nullif(concat_ws(',', calendar_flag, worth_flags, date_flags), '') as value_flags
from joined
-- The models read a few periods at a time.
order by period_end
