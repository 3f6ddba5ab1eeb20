-- One row for each bank and period: the failure model's drivers as they were known at its cutoff.
-- A `rank_of_` column still holds the value that the model then ranks.
with earlier as (
    select
        bank_id,
        statement_date,
        known_on,
        max(past.equity_to_assets) filter (years_back = 1) as previous_equity_to_assets,
        max(assets) filter (years_back = 1) as previous_assets,
        max(assets * past.deposits_to_assets) filter (years_back = 1) as previous_deposits,
        pow(max(total_assets) / arg_max(assets, years_back), 1 / max(years_back)) - 1 as asset_growth,
        bool_or(is_questioned and years_back = 1) or arg_max(is_questioned, years_back) as is_past_questioned
    from core.earlier_years as past
    inner join core.bank_ratios using (bank_id, statement_date, known_on)
    group by all
),

-- What capital would lose if bad loans were provided for, and if the uninsured depositors left and assets were sold for them.
hidden as (
    select
        bank_id,
        statement_date,
        known_on,
        missing_provisions,
        if(uninsured_share is not null, greatest(unrealised_losses, 0), null) as unrealised_losses,
        least(uninsured_share, 1) as uninsured_share,
        if(is_risk_based, tests[1].capital_base, null) as weighted_assets
    from core.capital_statements
),

numbers as (
    select bank_id, period_end as statement_date, known_on, {{own_numbers}} from core.statements
),

accounts as (
    select
        bank_id,
        statement_date,
        known_on,
        equity_to_assets,
        previous_equity_to_assets,
        tier1_ratio,
        -- Without last year's statement, the year's income is the best guide to how equity has moved.
        coalesce(previous_equity_to_assets * previous_assets / total_assets, equity_to_assets - roa) as previous_equity,
        -- Equity that was all but gone is no base for a growth rate.
        (equity_to_assets - previous_equity) / greatest(coalesce(previous_equity, 0), 0.02) as equity_growth,
        roa / greatest(coalesce(previous_equity, 0), 0.02) as income_to_equity,
        asset_growth,
        total_assets / previous_assets - 1 as year_growth,
        total_assets * deposits_to_assets / nullif(previous_deposits, 0) - 1 as deposit_growth,
        missing_provisions / total_assets as unprovided_to_assets,
        unrealised_losses / total_assets as unrealised_to_assets,
        uninsured_share,
        (coalesce(missing_provisions, 0) + coalesce(unrealised_losses * uninsured_share, 0)) / total_assets as hidden_to_assets,
        hidden_to_assets * total_assets / weighted_assets as hidden_to_weighted_assets,
        {{further_values}},
        cash_to_assets + investments_to_assets as liquid_to_assets,
        roa,
        npa_ratio as npl_to_assets,
        concat_ws(',', if(is_past_questioned, 'questioned_return', null), flags_on(flags, [
            'total_assets', 'total_equity', 'tier1_capital', 'risk_weighted_assets', 'cash', 'investments',
            'non_performing_loans', 'income', 'history', 'deposits', 'loan_loss_allowance', 'unrealised_losses',
            'uninsured_deposits', {{own_driver_inputs: '@'}}
        ])) as flags
    from core.bank_ratios
    left join earlier using (bank_id, statement_date, known_on)
    asof left join hidden using (bank_id, statement_date, known_on)
    asof left join numbers using (bank_id, statement_date, known_on)
    where equity_to_assets is not null and not has_no_capital
),

market as (
    select
        bank_id,
        frequency,
        period_end,
        status,
        -- Prices alone give two of the three drivers.
        recent_equity_vol is not null and price_status is null as is_usable,
        recent_equity_vol,
        recent_flat_share,
        equity_return,
        if(status = 'ok' and not is_unit_mismatch, equity_value / (equity_value + total_liabilities), null) as capital,
        flags_on(flags, ['total_liabilities']) as flags
    from core.period_markets
),

book as (
    select
        bank_id,
        frequency,
        period_end,
        if(status = 'ok' and total_assets is null, 'no_total_assets', status) as book_status,
        if(book_status = 'ok', total_liabilities, null) as total_liabilities
    from core.period_statements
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
    failed_on,
    is_open,
    if(is_complete and month(period_end) % 3 = 0 and is_open, coalesce(years, 0), 0) as years,
    coalesce(cutoff <= last_seen_on, false) as is_known_to_exist,
    accounts.* exclude (bank_id, statement_date, known_on, previous_equity, flags),
    if(is_usable, recent_equity_vol, null) as recent_equity_vol,
    if(is_usable, recent_flat_share, null) as recent_flat_share,
    if(is_usable, equity_return, null) as equity_return,
    if(is_usable, market.capital, null) as market_capital_ratio,
    total_liabilities,
    rate,
    is_old_rate,
    case
        when is_usable or equity_to_assets is not null then 'ok'
        when market.status is not null then market.status
        when has_no_capital then 'branch_without_capital'
        when book_status = 'ok' then 'invalid_input'
        else book_status
    end as status,
    nullif(concat_ws(
        ',', nullif(accounts.flags, ''), case when is_usable then market.flags when has_traded then 'no_usable_prices' end, exit_flags
    ), '') as flags
from core.bank_periods
inner join (select bank_id, country from core.banks) using (bank_id)
inner join core.bank_lives using (bank_id)
inner join book using (bank_id, frequency, period_end)
left join core.period_rates using (currency, frequency, period_end)
left join observed using (frequency)
left join market using (bank_id, frequency, period_end)
left join (select bank_id, frequency, period_end, statement_date, known_on, has_no_capital from core.period_ratios)
    using (bank_id, frequency, period_end)
left join accounts using (bank_id, statement_date, known_on)
-- The marts read a few periods at a time, and a fixed order makes every run round alike.
order by period_end, frequency, bank_id
