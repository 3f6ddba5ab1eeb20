-- One row for each sector and period: the assets that its sums should cover, and whether they cover the same banks as
-- before. A bank that is missing weighs what it last reported.
-- dated: period_end
with members as (
    select
        *,
        coalesce(reported_assets, total_liabilities) as assets,
        -- A parent that starts to report only takes over its subsidiaries' assets.
        is_in_sector or is_in_parent as is_covered,
        lag(is_covered, 1, false) over in_order as was_covered,
        lead(period_end) over in_order is null as is_last
    from core.sector_members
    window in_order as (partition by bank_id, frequency order by period_end)
),

dates as (
    select country, currency, frequency, period_end, statement_date, sum(assets) as assets
    from members
    where is_in_sector
    group by all
),

sums as (
    select
        country,
        currency,
        frequency,
        period_end,
        any_value(usual_date) as usual_date,
        count_if(is_expected) as n_expected,
        sum(assets) filter (is_expected) as expected_assets,
        sum(assets) filter (is_in_sector) as counted_assets,
        period_end = min(period_end) over (partition by country, currency, frequency) as is_first
    from members
    group by country, currency, frequency, period_end
),

moves as (
    select bank_id, country, currency, frequency, period_end, period_start, assets from members where is_covered <> was_covered
    union all
    -- A bank's rows end when it leaves, which may be on a period's last day.
    select bank_id, country, currency, frequency, periods.period_end, periods.period_start, assets
    from members
    inner join core.periods using (frequency)
    where is_last and is_covered and periods.period_start = members.period_end + 1
),

changes as (
    select country, currency, frequency, period_end as changed_in, period_start as changed_from, sum(assets) as assets
    from moves
    anti join (select country, currency, frequency, period_end from sums where is_first)
        using (country, currency, frequency, period_end)
    -- A merger that is on record only moves assets from one member to another.
    anti join core.mergers on moves.bank_id = absorbed_id and period_end >= closed_on
    group by all
),

-- A change shows until most banks' statements are of a later date.
recent as (
    select country, currency, frequency, period_end, sum(assets) as changed_assets
    from sums
    inner join changes using (country, currency, frequency)
    where changed_in = period_end or (changed_in < period_end and usual_date < changed_from)
    group by all
),

main_dates as (
    select
        country,
        currency,
        frequency,
        period_end,
        arg_max(statement_date, (assets, statement_date)) as statement_date,
        max(assets) / sum(assets) as share_of_date
    from dates
    group by all
)

select
    country,
    currency,
    frequency,
    period_end,
    n_expected,
    -- Rounded, so that the order of summing does not look like a change in the data.
    printf('%.12g', expected_assets)::double as expected_assets,
    statement_date,
    nullif(concat_ws(
        ',',
        if(counted_assets < 0.95 * expected_assets, 'incomplete_sector', null),
        if(changed_assets > 0.05 * expected_assets, 'members_changed', null),
        if(share_of_date < 0.75, 'mixed_statement_dates', null)
    ), '') as sector_flags
from sums
left join recent using (country, currency, frequency, period_end)
left join main_dates using (country, currency, frequency, period_end)
