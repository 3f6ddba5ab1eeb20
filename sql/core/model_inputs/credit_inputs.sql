-- One row for each bank, period and basis: what the default-risk methods read, and what they lack.
-- The market basis is taken at the period's last price, and the book basis at its end.
-- A bank has no market basis before its first price: see core.inputs_without_feed.
-- dated: period_end
with market as (
    select
        * exclude (price_date, statement_status, price_status, value_flags, total_liabilities) replace (
            flags_on(flags, ['total_liabilities', 'short_term_liabilities', 'long_term_liabilities', 'investment_accounts'])
                as flags
        ),
        'market' as basis,
        true as has_traded,
        price_date as as_of_date
    from core.period_markets
),

book as (
    select
        statements.bank_id,
        statements.frequency,
        statements.period_end,
        'book' as basis,
        has_traded,
        cutoff as as_of_date,
        statement_date,
        statements.known_on,
        yearly_assets,
        asset_growth as past_growth,
        ($assumed_vols::double[])[list_position($assumed_vol_banks::varchar[], statements.bank_id)] as assumed_asset_vol,
        rate,
        is_old_rate,
        false as is_unit_mismatch,
        if(status = 'ok' and total_assets is null, 'no_total_assets', status) as status,
        nullif(concat_ws(
            ',', flags_on(flags, ['total_assets', 'total_liabilities', 'investment_accounts', 'history']), exit_flags
        ), '') as flags
    from core.period_statements as statements
    left join core.period_rates using (currency, frequency, period_end)
    asof left join core.yearly_assets on statements.bank_id = yearly_assets.bank_id and cutoff >= yearly_assets.known_on
),

debts as (
    select
        bank_id,
        period_end as statement_date,
        known_on,
        total_assets,
        total_liabilities,
        short_term_liabilities,
        long_term_liabilities,
        -- Holders of profit-sharing accounts bear the rest of a loss themselves.
        1 - (1 - $default_risk_investment_account_alpha) * least(coalesce(investment_accounts / total_liabilities, 0), 1)
            as debt_share
    from core.statements
)

select * exclude (known_on) replace (if($default_risk_own_drift, past_growth, null) as past_growth)
from (from market union all by name from book)
left join debts using (bank_id, statement_date, known_on)
-- The models read a few periods at a time.
order by period_end
