-- grain: One row for each bank, period, spread method and maturity.
-- key: bank_id, frequency, period_end, method, maturity_years
-- patched: period_end
-- revisions: spread_bp
with maturities as (
    select method, unnest(if(method = 'calibrated', [$spreads_quote_maturity], $spreads_maturities)) as maturity_years
    from (select unnest($spreads_methods::varchar[]) as method)
),

spreads as (
    from model.credit_spreads
    union all by name
    from core.spreads_without_feed inner join maturities using (method)
    union all by name
    select
        bank_id,
        frequency,
        period_end,
        'implied' as method,
        $spreads_quote_maturity as maturity_years,
        implied_pd as pd,
        implied_survival as survival,
        implied_debt_value as debt_value,
        implied_spread_bp + coalesce(sovereign_spread_bp, 0) as spread_bp,
        if(status = 'ok', sovereign_spread_bp, null) as sovereign_spread_bp,
        implied_expected_loss as expected_loss,
        if(status = 'ok', $spreads_recovery_rate, null) as recovery_rate,
        implied_hazard_rate as hazard_rate,
        status,
        if(status = 'ok', nullif(concat_ws(
            ',', flags, if(is_old_rate, 'old_rate', null), if(sovereign_spread_bp is null, 'over_sovereign', null)
        ), ''), null) as flags
    from risk.failure_risk
    left join core.sovereign_spreads using (bank_id, frequency, period_end)
    where list_contains($spreads_methods::varchar[], 'implied')
)

select
    bank_id,
    frequency,
    period_end,
    method,
    maturity_years,
    pd,
    survival,
    debt_value,
    spread_bp,
    expected_loss,
    recovery_rate,
    hazard_rate,
    risk_premium,
    status,
    flags,
    null as period_key,
    sovereign_spread_bp
from spreads
