-- One row for each version of a statement, with those of Basel III's four minimums that it can be held to. The first
-- is the ratio that is published. With no regulatory capital, there is only equity against the leverage minimum.
-- dated: known_on
with minimums as (
    select unnest(
        $capital_minimums::struct(country varchar, total double, tier1 double, cet1 double, leverage double)[], recursive := true
    )
),

listed as (
    select
        bank_id,
        period_end as statement_date,
        known_on,
        weighted_assets is not null as is_risk_based,
        [
            ('total', regulatory_capital, weighted_assets, coalesce(minimums.total, $capital_minimum_ratio)),
            ('tier1', own.tier1, weighted_assets, coalesce(minimums.tier1, $capital_minimum_tier1_ratio)),
            ('cet1', cet1_capital, weighted_assets, coalesce(minimums.cet1, $capital_minimum_cet1_ratio)),
            (
                'leverage',
                if(is_risk_based, own.tier1, total_equity),
                total_assets,
                coalesce(minimums.leverage, $capital_minimum_leverage_ratio)
            )
        ]::struct(test varchar, capital double, capital_base double, minimum_ratio double)[] as all_tests
    from core.statements
    left join core.regulatory_capital as own using (bank_id, period_end, known_on)
    inner join (select bank_id, country from core.banks) using (bank_id)
    left join minimums using (country)
)

select
    * exclude (all_tests),
    case
        when not is_risk_based then all_tests[4:]
        when not $capital_tests_every_minimum then all_tests[:1]
        else [each for each in all_tests if each.capital / each.capital_base is not null]
    end as tests
from listed
