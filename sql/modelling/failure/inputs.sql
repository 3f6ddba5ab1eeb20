-- One row for each bank and period: the failure model's drivers as they were known at its cutoff.
with statements as (
    select bank_id, statement_date, month_no, known_on, replaced_on, total_assets, equity_to_assets
    from core.statement_ratios
),

-- The statements of one, two and three years before.
earlier as (
    select
        own.bank_id,
        own.statement_date,
        own.known_on,
        max(past.equity_to_assets) filter (years_back = 1) as previous_equity_to_assets,
        max(past.total_assets) filter (years_back = 1) as previous_assets,
        pow(max(own.total_assets) / arg_max(past.total_assets, years_back), 1 / max(years_back)) - 1 as asset_growth
    from core.bank_ratios as own
    cross join (values (1), (2), (3)) as steps (years_back)
    inner join statements as past
        on
            own.bank_id = past.bank_id
            and own.month_no - 12 * years_back = past.month_no
            and own.known_on >= past.known_on
            and own.known_on < past.replaced_on
    group by all
),

accounts as (
    select
        bank_id,
        statement_date,
        known_on,
        equity_to_assets,
        previous_equity_to_assets,
        tier1_ratio,
        capital_adequacy_ratio,
        -- Without last year's statement, the year's income is the best guide to how equity has moved.
        coalesce(previous_equity_to_assets * previous_assets / total_assets, equity_to_assets - roa) as previous_equity,
        -- Equity that was all but gone is no base for a growth rate.
        (equity_to_assets - previous_equity) / greatest(coalesce(previous_equity, 0), 0.02) as equity_growth,
        asset_growth,
        cash_to_assets + investments_to_assets as liquid_to_assets,
        roa,
        npa_ratio as npl_to_assets,
        -- The other flags cast doubt on no driver.
        [flag for flag in split(flags, ',') if flag not in ('inferred_span', 'incomplete_year', 'whole_sample')] as flags
    from core.bank_ratios
    left join earlier using (bank_id, statement_date, known_on)
    where equity_to_assets is not null
),

market as (
    select
        bank_id,
        frequency,
        period_end,
        status,
        -- Prices alone give two of the three drivers.
        recent_equity_vol is not null and status not in ('stale_prices', 'insufficient_history') as is_usable,
        recent_equity_vol,
        equity_return,
        if(status = 'ok' and not is_unit_mismatch, equity_value / (equity_value + total_liabilities), null) as capital,
        split(flags, ',') as flags
    from core.credit_inputs
    where basis = 'market'
),

book as (
    select bank_id, frequency, period_end, status, total_liabilities, rate from core.credit_inputs where basis = 'book'
),

-- Each country's level is judged at quarter ends, whichever other periods are built.
observed as (
    select frequency, if(frequency = 'year', 1, 0.25)::double as years
    from (select unnest($periods_frequencies) as frequency)
    order by list_position(['quarter', 'month', 'year'], frequency)
    limit 1
)

select
    bank_id,
    frequency,
    period_end,
    cutoff,
    country,
    periods.failed_on,
    coalesce(cutoff >= periods.failed_on, false) as has_failed,
    coalesce(cutoff >= periods.closed_on, false) as has_closed,
    if(is_complete and month(period_end) % 3 = 0 and not (has_failed or has_closed), coalesce(years, 0), 0) as years,
    coalesce(
        cutoff <= greatest(last_price_date, last_statement_date, periods.failed_on, periods.closed_on), false
    ) as is_known_to_exist,
    accounts.* exclude (bank_id, statement_date, known_on, previous_equity, flags),
    if(is_usable, recent_equity_vol, null) as recent_equity_vol,
    if(is_usable, equity_return, null) as equity_return,
    if(is_usable, market.capital, null) as market_capital_ratio,
    if(book.status = 'ok', total_liabilities, null) as total_liabilities,
    rate,
    case
        when is_usable or equity_to_assets is not null then 'ok'
        when market.status is not null then market.status
        when book.status = 'ok' then 'invalid_input'
        else book.status
    end as status,
    list_concat(
        accounts.flags,
        if(is_usable, market.flags, null),
        [
            if(has_traded and is_usable is not true, 'no_usable_prices', null),
            if(has_failed, 'after_failure', null),
            if(has_closed, 'after_closure', null)
        ]
    ) as flags
from core.bank_periods as periods
inner join core.banks using (bank_id)
inner join book using (bank_id, frequency, period_end)
left join observed using (frequency)
left join market using (bank_id, frequency, period_end)
left join (select bank_id, frequency, period_end, statement_date, known_on from core.period_ratios)
    using (bank_id, frequency, period_end)
left join accounts using (bank_id, statement_date, known_on)
