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
    select bank_id, date, load_id, line, unnest(string_split(concat_ws(',', calendar_flags, value_flags), ',')) as finding
    from core.equity
    union all
    select bank_id, date, load_id, line, 'no_exchange_rate' from core.market_values where lacks_exchange_rate
),

remedies (finding, remedy) as (
    values
    ('sparse_prices', 'there are fewer prices than trading days, so returns are scaled by their real spacing'),
    ('extra_days', 'there are more prices than trading days; if the market has more, set default_risk.trading_days'),
    ('calendar_mismatch', 'the dates are out of step with the index or the other banks; check their time zone'),
    ('split_not_in_prices', 'a recorded split has no jump in the closes, so those before it are taken as adjusted'),
    ('adjusted_close', 'the closes may be adjusted for actions that are not on record; add those, or give market_cap'),
    ('share_count_basis', 'the share count does not move with a recorded split; give the count of each date'),
    ('missing_share_class', 'a class of shares has no recent price or no share count, or is in another currency'),
    ('value_jump', 'market value has moved far more than the returns or the balance sheet; check the share count'),
    ('no_exchange_rate', 'the prices are not in the bank''s currency; give a macro series named like USD/HKD'),
    ('assumed_exchange_rate', 'exchange_rate is taken as the price of a US dollar; give a series named like USD/HKD'),
    ('old_exchange_rate', 'the market value is converted at an old rate')
),

mismatches as (
    select bank_id, statement_date, min(date) as date, arg_min(equity_value / nullif(book_equity, 0), date) as ratio
    from core.market_values
    where is_unit_mismatch
    group by bank_id, statement_date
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
    printf('until %s, %s', max(date)::varchar, remedy)
from market_flags
inner join remedies using (finding)
group by finding, bank_id, remedy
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
-- A misspelt name would leave its banks with the default, and nothing to show for it.
select
    'banks', 'unused_setting', null, null, null, null,
    printf('%s names %s, and no bank has that %s; correct the setting or the banks feed', setting, name, kind)
from (select unnest($named_in_settings::struct(setting varchar, kind varchar, name varchar)[], recursive := true)) as named
where not exists (from core.banks where if(kind = 'country', banks.country, banks.bank_id) = named.name)
