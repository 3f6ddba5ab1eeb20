-- One row for each bank and period: its failure probabilities, each driver with its part `by_` in the log-odds,
-- the main reasons in words, and the implied spread. `$figures` has the model's results for each row of the inputs.
-- dated: period_end
with figures as (
    select *, ($bases::varchar[])[basis_no] as basis from risk.failure_inputs positional join $figures
),

worded as (
    select
        bank_id,
        frequency,
        period_end,
        previous_equity_to_assets - equity_to_assets >= 0.005 as has_capital_fallen,
        has_capital_fallen and by_equity_growth > 0 as is_one_story,
        if(
            has_capital_fallen,
            printf('capital fell from %.1f%% to %.1f%% of assets in a year', 100 * previous_equity_to_assets, 100 * equity_to_assets),
            printf('capital is %.1f%% of assets', 100 * equity_to_assets)
        ) as of_capital,
        [
            (by_equity_to_assets + if(is_one_story, by_equity_growth, 0), of_capital),
            (
                if(is_one_story, null, by_equity_growth),
                case
                    when equity_growth <= -1 then 'a year wiped out its equity'
                    when equity_growth <= -0.005 then printf('it lost %.0f%% of its equity in a year', -100 * equity_growth)
                    else 'its equity has hardly grown in a year'
                end
            ),
            (by_tier1_ratio, printf('tier 1 capital is %.1f%% of risk-weighted assets', 100 * tier1_ratio)),
            (by_asset_growth, printf('assets have grown by %.0f%% a year', 100 * asset_growth)),
            (by_liquid_to_assets, printf('cash and securities are %.0f%% of assets', 100 * liquid_to_assets)),
            (by_roa, printf('the year brought a %s of %.1f%% of assets', if(roa < 0, 'loss', 'profit'), 100 * abs(roa))),
            (by_npl_to_assets, printf('non-performing loans are %.1f%% of assets', 100 * npl_to_assets)),
            (by_recent_equity_vol, printf('its shares have a volatility of %.0f%% a year', 100 * recent_equity_vol)),
            (
                by_equity_return,
                printf('its shares %s %.0f%% in a year', if(equity_return < 0, 'fell', 'rose only'), 100 * abs(equity_return))
            ),
            (by_market_capital_ratio, printf('the market values its equity at %.1f%% of assets', 100 * market_capital_ratio)),
            (by_own_failures, 'more banks have failed in its country than were expected to')
        ] as reasons
    from figures
    -- A lower probability needs no explaining, and the words for a national system would fill the disk.
    where probability_1 >= $least_explained
),

-- Up to three drivers, each of which raises the odds by a quarter or more.
main_reasons as (
    select
        bank_id,
        frequency,
        period_end,
        array_to_string([r[2] for r in list_reverse_sort([r for r in reasons if r[1] >= ln(1.25)])[:3]], '; ') as reasons
    from worded
)

select
    figures.* exclude (
        basis_no, flags, country, failed_on, years, is_known_to_exist, total_liabilities, rate,
        previous_equity_to_assets, statements_probability
    ),
    nullif(reasons, '') as reasons,
    $model as model,
    if(status = 'ok', distinct_flags(concat_ws(
        ',',
        flags,
        if(cutoff < ($vintages::date[])[basis_no], 'before_vintage', null),
        if(abs(by_country_level) >= 1, 'large_level_shift', null),
        if(basis = 'statements' and equity_growth is null and tier1_ratio is null, 'one_balance_sheet', null),
        -- The market has most of the weight, and a thin one may not have heard the news.
        if(statements_probability >= greatest(10 * probability_1, 0.1), 'statements_look_worse', null)
    )), null) as flags
from figures
left join main_reasons using (bank_id, frequency, period_end)
-- The marts read a few periods at a time.
order by period_end
