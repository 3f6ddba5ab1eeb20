-- One row for each suspicious statement, mismatch between feeds or assumption made about a bank.
with versions as (
    select
        *,
        lag(total_liabilities) over restatements as first_liabilities,
        lag(total_assets) over restatements as first_assets
    from core.statements
    window restatements as (partition by bank_id, period_end order by known_on)
),

market_flags as (
    select
        worth.bank_id, date, load_id, line,
        unnest(string_split(concat_ws(
            ',',
            spacing_flag,
            if(mismatches.bank_id is not null, 'calendar_mismatch', null),
            value_flags,
            if(lacks_exchange_rate, 'no_exchange_rate', null)
        ), ',')) as finding
    from core.market_values as worth
    inner join core.return_windows using (bank_id, date)
    left join core.calendar_mismatches as mismatches on worth.bank_id = mismatches.bank_id and last_day(date) = month_end
),

mismatches as (
    select bank_id, statement_date, min(date) as date, arg_min(equity_value / nullif(book_equity, 0), date) as ratio
    from core.market_values
    where is_unit_mismatch
    group by bank_id, statement_date
),

macro as (
    select *, len(series) in (6, 7) and list_has_any([upper(series[:3]), upper(series[-3:])], currencies) as is_pair
    from core.macro
    cross join (select list(distinct currency) as currencies from core.banks)
),

share_mismatches as (
    select bank_id, min(date) as date, count(*) as n_days, arg_min(load_id, date) as load_id, arg_min(line, date) as line
    from core.prices
    where abs(ln(market_cap / (close * shares_outstanding))) > ln(50)
    group by bank_id
)

select 'statements' as feed, doubt as finding, bank_id, period_end as date, load_id, line, detail
from core.statement_doubts
union all
select 'statements', 'questioned_return', bank_id, period_end, load_id, line, message
from core.return_checks
inner join (select bank_id, period_end, known_on, load_id, line from core.statements) using (bank_id, period_end, known_on)
union all
select
    'banks', 'unusable_link', bank_id, null, null, null,
    printf('its %s, %s, %s; correct the banks feed', link, named_as, if(is_unknown, 'is no other listed bank', 'needs a closed_on'))
from core.bank_links
inner join core.listed_banks using (bank_id)
where is_unknown or (link = 'merged_into' and closed_on is null)
union all
select
    'statements', 'restated', bank_id, period_end, load_id, line,
    printf('the totals change from %s', known_on::varchar)
from versions
where total_assets <> first_assets or total_liabilities <> first_liabilities
union all
select
    -- The count may come from either of two feeds, but the split that it misses is an action.
    if(finding = 'share_count_basis', 'actions', 'prices'),
    finding, bank_id, min(date), arg_min(load_id, date), arg_min(line, date),
    printf('until %s: %s %s', max(date)::varchar, meaning, remedy)
from market_flags
inner join core.declared_flags on finding = flag
-- That one has findings of its own, below.
where finding <> 'unit_mismatch'
group by finding, bank_id, meaning, remedy
union all
select
    'prices', 'unit_mismatch', bank_id, date, null, null,
    printf('market value is %.3g times the book equity of %s; check the units', ratio, statement_date::varchar)
from mismatches
union all
select
    'prices', 'unit_mismatch', bank_id, date, load_id, line,
    printf('market_cap is far from close times shares_outstanding on %d days', n_days)
from share_mismatches
union all
select
    'banks', 'assumed_currency', bank_id, null, null, null,
    printf('the bank has no currency, so %s is assumed; see feeds.default_currency', currency)
from core.banks
where is_currency_assumed
union all
select
    'macro', 'undated_statistic', null, null, null, null,
    printf('%s of %s has no published_on, so each value is taken as public on its own date; add that column', series, country)
from macro
-- A market's prices are public on their day. Statistics come monthly at most, and weeks late.
where not is_dated and series not in ({{market_series: '@'}}) and not is_pair
group by country, series
having count(*) > 1 and count(*) = count(distinct last_day(date))
union all
select
    'macro', 'average_exchange_rate', null, min(date), null, null,
    printf('%s of %s came out long after its dates, as an average does, and converts no money; give the rate of each date', series, country)
from macro
anti join core.macro_prices using (country, series, date)
where series = 'exchange_rate' or is_pair
group by country, series
union all
-- A misspelt name would leave its banks with the default, and nothing to show for it.
select
    'banks', 'unused_setting', null, null, null, null,
    printf('%s names %s, and no bank has that %s; correct the setting or the banks feed', setting, name, kind)
from (select unnest($named_in_settings::struct(setting varchar, kind varchar, name varchar)[], recursive := true)) as named
where not exists (from core.banks where if(kind = 'country', banks.country, banks.bank_id) = named.name)
