-- One row for each suspicious statement, mismatch between feeds or assumption made about a bank.
with versions as (
    select
        *,
        lag(total_assets) over (partition by bank_id order by period_end, known_on) as previous_assets,
        lag(total_liabilities) over restatements as first_liabilities,
        lag(total_assets) over restatements as first_assets
    from core.statements
    window restatements as (partition by bank_id, period_end order by known_on)
),

mismatches as (
    select bank_id, statement_date, min(as_of_date) as date, arg_min(equity_value / total_assets, as_of_date) as ratio
    from core.credit_inputs
    where is_unit_mismatch
    group by bank_id, statement_date
),

share_mismatches as (
    select bank_id, min(date) as date, count(*) as n_days, arg_min(load_id, date) as load_id, arg_min(line, date) as line
    from core.prices
    where abs(ln(market_cap / (close * shares_outstanding))) > ln(50)
    group by bank_id
)

select
    'statements' as feed, 'unit_mismatch' as finding, bank_id, period_end as date, load_id, line,
    printf('total assets are %.4g times those of the statement before', total_assets / previous_assets) as detail
from versions
where abs(ln(total_assets / previous_assets)) > ln(50)
union all
select
    'statements', 'unbalanced_statement', bank_id, period_end, load_id, line,
    'the totals come from different files, and assets are not liabilities plus equity'
from versions
where abs(total_assets - total_liabilities - total_equity) > $feeds_balance_tolerance * total_assets
union all
select
    'statements', 'restated', bank_id, period_end, load_id, line,
    printf('the totals change from %s', known_on::varchar)
from versions
where total_assets <> first_assets or total_liabilities <> first_liabilities
union all
select
    'prices', 'unit_mismatch', bank_id, date, null, null,
    printf('market value is %.3g times the total assets of %s; check the units', ratio, statement_date::varchar)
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
