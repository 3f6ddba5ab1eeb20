-- grain: One row for each bank, period and known driver of its one-year failure probability.
-- key: bank_id, frequency, period_end, driver
-- patched: period_end
-- history: kept
with parts as (
    select
        bank_id,
        frequency,
        period_end,
        unnest(
            [
                ('base', null, by_base),
                ('country_level', null, nullif(by_country_level, 0)),
                ('own_failures', null, nullif(by_own_failures, 0)),
                ('equity_to_assets', read_equity_to_assets, by_equity_to_assets),
                ('tier1_ratio', read_tier1_ratio, by_tier1_ratio),
                ('equity_growth', read_equity_growth, by_equity_growth),
                ('asset_growth', read_asset_growth, by_asset_growth),
                ('liquid_to_assets', read_liquid_to_assets, by_liquid_to_assets),
                ('roa', read_roa, by_roa),
                ('npl_to_assets', read_npl_to_assets, by_npl_to_assets),
                ('recent_equity_vol', read_recent_equity_vol, by_recent_equity_vol),
                ('equity_return', read_equity_return, by_equity_return),
                ('market_capital_ratio', read_market_capital_ratio, by_market_capital_ratio),
                ('statements_floor', null, nullif(by_statements_floor, 0)),
                ('rank_of_roa', read_rank_of_roa, by_rank_of_roa),
                ('rank_of_liquidity', read_rank_of_liquidity, by_rank_of_liquidity),
                ('rank_of_deposit_growth', read_rank_of_deposit_growth, by_rank_of_deposit_growth),
                {{further_drivers: ('@', read_@, by_@)}}
            ]
        ) as part
    from risk.failure_risk
    where period_end >= $patch_from::date
)

select bank_id, frequency, period_end, part[1] as driver, part[2] as value, part[3] as contribution
from parts
where contribution is not null
