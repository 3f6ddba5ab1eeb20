-- One row for each bank and period: its failure probabilities, each driver as it was `read_` and with its part `by_`
-- in the log-odds, the main reasons in words, and the implied spread. `$figures` has the model's results for each
-- row of the inputs, and the median of each driver among its peers as `usual_`.
-- dated: period_end
with figures as (
    select *, ($bases::varchar[])[basis_no] as basis from risk.failure_inputs positional join $figures
),

ranked as (
    select
        bank_id,
        frequency,
        period_end,
        -- Rounding keeps the last digit of a sum from breaking a tie.
        rank() over (of_country order by round(ln(probability_1), 9) desc) as country_rank,
        count(*) over of_country as n_in_country
    from figures
    where is_open and probability_1 is not null
    window of_country as (partition by country, frequency, period_end)
),

placed as not materialized (
    select *, n_in_country >= 5 and country_rank <= greatest(n_in_country / 10, 3) as is_near_top
    from figures
    left join ranked using (bank_id, frequency, period_end)
),

worded as (
    select
        bank_id,
        frequency,
        period_end,
        is_near_top,
        previous_equity_to_assets - equity_to_assets >= 0.005 as has_capital_fallen,
        has_capital_fallen and by_equity_growth > 0 as is_one_story,
        if(
            has_capital_fallen,
            printf('capital fell from %.1f%% to %.1f%% of assets in a year', 100 * previous_equity_to_assets, 100 * equity_to_assets),
            printf('capital is %.1f%% of assets', 100 * equity_to_assets)
        ) || against(usual_equity_to_assets, '1') as of_capital,
        -- A loss that the books leave out is named once it is a tenth of equity, whatever it adds to the odds.
        greatest(equity_to_assets / 10, 0.002) as material,
        [
            if(
                unprovided_to_assets >= material,
                printf('its bad loans lack provisions of %.1f%% of assets', 100 * unprovided_to_assets),
                null
            ),
            if(
                unrealised_to_assets * uninsured_share >= 2 * material,
                printf(
                    'unrealised losses are %.1f%% of assets, and %.0f%% of deposits are uninsured',
                    100 * unrealised_to_assets, 100 * uninsured_share
                ),
                null
            ),
            if(by_statements_floor >= ln(1.25), 'its statements are worse than its share price suggests', null)
        ] as remarks,
        [
            (by_equity_to_assets + if(is_one_story, by_equity_growth, 0), of_capital),
            (
                if(is_one_story, null, by_equity_growth),
                case
                    when equity_growth <= -1 then 'a year wiped out its equity'
                    when equity_growth <= -0.005 then printf('it lost %.0f%% of its equity in a year', -100 * equity_growth)
                    when equity_growth < 0.02 then 'its equity has hardly grown in a year'
                    else printf('its equity grew by only %.0f%% in a year', 100 * equity_growth)
                end || replace(against(usual_equity_growth, '0'), 'against', 'against growth of')
            ),
            (
                by_tier1_ratio,
                printf('tier 1 capital is %.1f%% of risk-weighted assets', 100 * tier1_ratio) || against(usual_tier1_ratio, '1')
            ),
            (by_asset_growth, printf('assets have grown by %.0f%% a year', 100 * asset_growth) || against(usual_asset_growth, '0')),
            (
                by_liquid_to_assets + coalesce(by_rank_of_liquidity, 0),
                printf('cash and securities are %.0f%% of assets', 100 * liquid_to_assets) || against(usual_liquid_to_assets, '0')
            ),
            (
                by_roa + coalesce(by_rank_of_roa, 0),
                printf('the year brought a %s of %.1f%% of assets', if(roa < 0, 'loss', 'profit'), 100 * abs(roa))
                || replace(against(usual_roa, '1'), 'against', 'against a return of')
            ),
            (
                by_npl_to_assets,
                printf('non-performing loans are %.1f%% of assets', 100 * npl_to_assets) || against(usual_npl_to_assets, '1')
            ),
            (by_rank_of_deposit_growth, its_place('growth of deposits', read_rank_of_deposit_growth)),
            (
                by_recent_equity_vol,
                printf('its shares have a volatility of %.0f%% a year', 100 * read_recent_equity_vol)
                || against(usual_recent_equity_vol, '0')
            ),
            (
                by_equity_return,
                printf('its shares %s %.0f%% in a year', if(equity_return < 0, 'fell', 'rose only'), 100 * abs(equity_return))
                || replace(against(usual_equity_return, '0'), 'against', 'against a return of')
            ),
            (
                by_market_capital_ratio,
                printf('the market values its equity at %.1f%% of assets', 100 * market_capital_ratio)
                || against(usual_market_capital_ratio, '1')
            ),
            -- This is true of all the country's banks, so it gives way to any reason of the bank's own.
            (if(by_own_failures >= ln(1.25), 1e-6, null), 'more banks have failed in its country than were expected to'),
            {{further_reasons}}
        ] as reasons
    from placed
    -- A lower probability needs no explaining, and the words for a national system would fill the disk.
    where probability_1 >= $least_explained or is_near_top or hidden_to_assets >= equity_to_assets / 5
),

-- Up to three drivers that raise the odds by a quarter or more, or else the one that raises them most.
main_reasons as (
    select
        bank_id,
        frequency,
        period_end,
        list_reverse_sort([r for r in reasons if r[1] > 0]) as raising,
        [r[2] for r, place in raising if place = 1 or r[1] >= ln(1.25)][:3] as main,
        array_to_string(main || remarks, '; ') as words
    from worded
)

select
    bank_id,
    frequency,
    period_end,
    columns('^(probability|lower|upper|grade|by|read|implied)_'),
    equity_to_assets,
    market_capital_ratio,
    equity_return,
    basis,
    is_old_rate,
    status,
    country_rank,
    n_in_country,
    is_level_assumed and basis = 'statements' and not coalesce(is_near_top, false) as rests_on_assumption,
    coalesce(nullif(words, ''), if(is_near_top, 'no one ratio stands out', null)) as reasons,
    $model as model,
    if(status = 'ok', distinct_flags(concat_ws(
        ',',
        flags,
        if(
            cutoff < ($vintages::date[])[basis_no]
            or (basis = 'statements' and cutoff < $vintage_abroad::date and not list_contains($home::varchar[], coalesce(country, ''))),
            'before_vintage',
            null
        ),
        case when is_level_assumed then 'level_assumed' when abs(anchor_shift) >= 1 then 'large_level_shift' end,
        if(basis = 'statements' and equity_growth is null and tier1_ratio is null, 'one_balance_sheet', null),
        -- The market has most of the weight, and a thin one may not have heard the news.
        if(statements_probability >= greatest(10 * probability_1, 0.1) or by_statements_floor >= ln(2), 'statements_look_worse', null)
    )), null) as flags
from placed
left join main_reasons using (bank_id, frequency, period_end)
-- The marts read a few periods at a time.
order by period_end
