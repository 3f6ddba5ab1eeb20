-- One row for each bank: which inputs it has at its last price and in its latest statement.
with market as (
    from core.credit_inputs
    where basis = 'market' and as_of_date is not null
    qualify row_number() over (partition by bank_id order by as_of_date desc, period_end) = 1
),

book as (
    from core.credit_inputs
    where basis = 'book' and statement_date is not null
    qualify row_number() over (partition by bank_id order by statement_date desc, period_end) = 1
),

statements as (
    from core.statements qualify row_number() over (partition by bank_id order by period_end desc, known_on desc) = 1
),

counted as (
    select distinct bank_id from core.statements where shares_outstanding is not null
),

forecast as (
    select bank_id from core.forecast_days group by all having max(day_no) > $market_risk_window and arg_max(is_daily, date)
)

select
    bank_id,
    statements.total_liabilities is not null and market.status is distinct from 'stale_statement' as liabilities,
    liabilities and statements.total_assets is not null and statements.total_equity is not null as totals,
    net_income is not null as income,
    coalesce(gross_loans, investments, fixed_rate_assets, government_securities) is not null as exposures,
    gross_loans is not null and non_performing_loans is not null as bad_loans,
    len(book.yearly_assets) >= $default_risk_book_min_years or book.assumed_asset_vol is not null as years_of_assets,
    market.equity_vol is not null and market.status <> 'stale_prices' as returns,
    returns and forecast.bank_id is not null as var_window,
    market.equity_value is not null or counted.bank_id is not null as share_count,
    market.status is distinct from 'no_exchange_rate' as one_currency,
    banks.currency in (select currency from core.rates) as rate,
    banks.country in (select country from core.macro_prices where series = 'market_index')
    -- Without an index, it takes the shares of one other bank of the sector.
    or count(market.equity_value) over (partition by banks.country, banks.currency)
    > (market.equity_value is not null)::integer as benchmark
from core.banks
left join market using (bank_id)
left join book using (bank_id)
left join statements using (bank_id)
left join counted using (bank_id)
left join forecast using (bank_id)
order by bank_id
