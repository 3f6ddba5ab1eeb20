-- Each bank of the chunk's sectors in each period: its headline fit, whether that counts towards the
-- sector, and its market inputs. A sector is the banks of one country that report in one currency.
with members as (
    select
        headline.*,
        subject as country,
        currency,
        first_price_date is not null as bank_has_prices,
        -- The liabilities of a bank that has only closed are now its acquirer's, or are gone.
        (is_open or (has_failed and $sector_includes_failed)) and is_in_parent is null as is_in_totals,
        is_in_parent
    from risk.headline
    left join (select bank_id, frequency, period_end, is_in_parent from core.sector_members where is_in_parent)
        using (bank_id, frequency, period_end)
    inner join core.banks using (bank_id)
    inner join core.bank_lives using (bank_id)
    inner join $chunk on sector_country = subject and period_end = month_end
    where period_end between $first_month and $last_month
),

inputs as (
    select * from core.credit_inputs where period_end between $first_month and $last_month
),

reporting as (
    select bank_id, frequency, period_end, total_liabilities as current_liabilities
    from core.sector_members
    where is_in_sector and period_end between $first_month and $last_month
),

judged as (
    select
        *,
        if(dd_method = 'book', 'book', 'market') as basis,
        bool_or(dd_method <> 'book' and status <> 'no_prices')
            over (partition by country, currency, frequency, period_end) as has_market_distances
    from members
)

select
    country,
    currency,
    bank_id,
    frequency,
    period_end,
    cutoff,
    is_in_totals,
    bank_has_prices,
    (cutoff - to_months($sector_window_months::integer))::date as window_start,
    dd_method,
    dd,
    pd,
    asset_value,
    asset_vol,
    default_point,
    coalesce(judged.rate, 0) as rate,
    coalesce(judged.drift, judged.rate, 0) as drift,
    if(judged.status = 'stale_statement', null, coalesce(fitted.total_liabilities, unfitted.total_liabilities)) as liabilities,
    case
        when judged.status <> 'ok' then judged.status
        when is_in_parent then 'counted_in_parent'
        when not is_in_totals then if(has_failed, 'after_failure', 'after_closure')
        when dd_method = 'book' and has_market_distances and not $sector_mixes_book_and_market then 'book_basis'
        else 'ok'
    end as status,
    -- The book method counts growth as risk, so its pd is far above how often banks fail.
    if(dd_method = 'book', concat_ws(',', judged.flags, 'book_pd_overstates_loss'), judged.flags) as flags,
    failure_probability,
    failure_flags,
    current_liabilities,
    market.as_of_date,
    market.equity_value,
    market.total_liabilities as market_liabilities,
    if(market.is_unit_mismatch, null, market.equity_value) as benchmark_weight,
    market.status as market_status,
    market.flags as market_flags
from judged
left join reporting using (bank_id, frequency, period_end)
left join inputs as fitted using (bank_id, frequency, period_end, basis)
left join (
    from core.inputs_without_feed where period_end between $first_month and $last_month
) as unfitted using (bank_id, frequency, period_end, basis)
left join (from inputs where basis = 'market') as market using (bank_id, frequency, period_end)
order by country, currency, period_end, frequency, bank_id
