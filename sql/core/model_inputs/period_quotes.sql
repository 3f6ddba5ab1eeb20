-- One row for each bank and period up to its last price, with its CDS quote at the period's last price
-- (or its end, if there is none) and what the spreads that rest on quotes need beside it.
-- A bank with neither prices nor quotes has no row.
-- dated: period_end
with inputs as (
    select
        bank_id, frequency, period_end, price_date, equity_value, equity_vol, statement_date, known_on, total_liabilities,
        statement_status, rate, is_old_rate, is_unit_mismatch, status, flags
    from core.period_markets
    union all by name
    select
        bank_id, frequency, period_end, statement_date, known_on, total_liabilities, status as statement_status, rate,
        is_old_rate, 'no_prices' as status
    from core.period_statements
    left join core.period_rates using (currency, frequency, period_end)
    where not has_traded and bank_id in (select bank_id from core.cds)
),

dated as (
    select
        inputs.*,
        coalesce(inputs.price_date, cutoff) as known_by,
        sector_country as country,
        price_exit_flags,
        if(is_old_rate, 'old_rate', null) as rate_flag,
        if(statement_status = 'ok', statement_flags.flags, null) as statement_flags
    from inputs
    inner join core.bank_periods using (bank_id, frequency, period_end)
    inner join core.banks using (bank_id)
    left join core.statement_flags
        on
            inputs.bank_id = statement_flags.bank_id
            and statement_date = statement_flags.period_end
            and inputs.known_on = statement_flags.known_on
)

select
    dated.bank_id,
    frequency,
    period_end,
    country,
    price_date as as_of_date,
    equity_value,
    equity_vol,
    if(statement_status = 'ok', total_liabilities, null) as total_liabilities,
    rate,
    status,
    flags_on(nullif(concat_ws(',', flags, rate_flag), ''), ['total_liabilities']) as flags,
    case
        when cds.date is null then 'no_cds'
        when known_by - cds.date > $spreads_quote_max_age_days then 'stale_cds'
        else 'ok'
    end as cds_status,
    if(cds_status = 'ok', cds.spread_bp, null) as cds_bp,
    -- The quote's own curve reads no share price.
    flags_on(nullif(concat_ws(',', statement_flags, price_exit_flags, rate_flag), ''), ['total_liabilities']) as cds_flags,
    -- Once a bank has left, a quote prices a rescue, a recovery or its acquirer, and tells nothing of other banks.
    status = 'ok' and cds_status = 'ok' and price_exit_flags is null and not is_unit_mismatch as is_peer
from dated
asof left join core.cds on dated.bank_id = cds.bank_id and known_by >= cds.date
