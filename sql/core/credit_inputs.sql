-- One row for each bank, period and basis: all that was known on `as_of_date`, and what was lacking.
-- The market basis is taken at the period's last price, and the book basis at its end.
-- A bank has no market basis before its first price: see core.inputs_without_feed.
with dates as (
    select *, 'market' as basis, price_date as as_of_date, coalesce(price_date, cutoff) as known_by
    from core.bank_periods
    where has_traded and not is_after_last_price
    union all
    select *, 'book', cutoff, cutoff from core.bank_periods
),

joined as (
    select
        dates.*,
        statements.period_end as statement_date,
        statements.stale_from,
        statements.total_assets,
        statements.total_liabilities,
        statement_status,
        statement_flags,
        statements.short_term_liabilities,
        statements.long_term_liabilities,
        statements.debt_share,
        rates.rate,
        rates.date as rate_date
    from dates
    asof left join core.latest_statements as statements
        on dates.bank_id = statements.bank_id and dates.known_by >= statements.known_on
    asof left join core.rates on dates.currency = rates.currency and dates.known_by >= rates.date
),

with_market as (
    select
        joined.*,
        equity.* exclude (bank_id, date, recent_returns, past_growth),
        if(basis = 'book', asset_growth, equity.past_growth) as past_growth,
        price_flags.flags as price_flags,
        if(basis = 'book', yearly_assets.yearly_assets, null) as yearly_assets
    from joined
    left join core.equity
        on joined.bank_id = equity.bank_id and if(basis = 'market', as_of_date, null) = equity.date
    left join core.price_flags on equity.bank_id = price_flags.bank_id and equity.date = price_flags.date
    asof left join core.yearly_assets on joined.bank_id = yearly_assets.bank_id and known_by >= yearly_assets.known_on
)

select
    bank_id,
    frequency,
    period_end,
    basis,
    has_traded,
    as_of_date,
    statement_date,
    equity_value,
    if(has_history, equity_vol, null) as equity_vol,
    if(has_history, recent_equity_vol, null) as recent_equity_vol,
    equity_return,
    if($default_risk_own_drift, past_growth, null) as past_growth,
    returns_hash,
    return_years,
    total_assets,
    total_liabilities,
    short_term_liabilities,
    long_term_liabilities,
    debt_share,
    yearly_assets,
    if(
        basis = 'book', ($assumed_vols::double[])[list_position($assumed_vol_banks::varchar[], bank_id)], null
    ) as assumed_asset_vol,
    rate,
    case
        when basis = 'market' and price_date is null then 'stale_prices'
        when not has_history then 'insufficient_history'
        when flat_share > $default_risk_max_flat_share then 'stale_prices'
        when statement_date is null then 'no_statement'
        when known_by >= stale_from then 'stale_statement'
        when statement_status <> 'ok' then statement_status
        when basis = 'book' and total_assets is null then 'no_total_assets'
        when lacks_exchange_rate then 'no_exchange_rate'
        when basis = 'market' and equity_value is null then 'no_market_cap'
        else 'ok'
    end as status,
    nullif(concat_ws(
        ',',
        price_flags,
        calendar_flags,
        if(flat_share > $default_risk_thin_share, 'thin_trading', null),
        value_flags,
        statement_flags,
        if(cutoff - as_of_date > $checks_gap_days, 'old_price', null),
        if(
            as_of_date >= shares_counted_on + 1 + to_months($statements_stale_after_months::integer),
            'old_share_count',
            null
        ),
        if(as_of_date >= failed_on, 'after_failure', null),
        if(as_of_date >= closed_on, 'after_closure', null)
    ), '') as flags,
    known_by - rate_date > $checks_old_rate_days as is_old_rate,
    coalesce(is_unit_mismatch, false) as is_unit_mismatch
from with_market
-- The models read a few periods at a time.
order by period_end
