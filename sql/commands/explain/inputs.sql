-- The feed rows behind one bank-period: single rows with their values, and longer stretches by file.
-- Market figures are taken on `priced_on`, and book figures and ratios on `cutoff`.
with prices as (
    select *, dense_rank() over (order by date desc) as days_back
    from mart.input_prices
    where bank_id = $bank_id and date <= $cutoff
),

dates as (
    select coalesce(max(date), $cutoff) as priced_on, min(date) filter (days_back <= $lookback + 1) as window_start
    from prices
),

statements as (
    select *, period_end as date from mart.input_statements where bank_id = $bank_id and known_on <= $cutoff
),

used_statements as (
    select statement_date
    from mart.{{distances}}
    where bank_id = $bank_id and frequency = $frequency and period_end = $period_end
    union
    select max(period_end) from statements
),

rates as (
    select * from mart.input_rates where upper(currency) = $currency and date <= $cutoff
),

used_rates as (
    select max(date) from rates
    union
    select max(date) from rates where date <= (select priced_on from dates)
),

-- The share count may be older than the last price.
counted_on as (
    select max(date) from prices where shares_outstanding is not null
),

single_rows as (
    select 1 as part, 'last price' as input, load_id, sheet, line, date, to_json(prices) as record
    from prices
    where days_back = 1
    union all
    select 2, 'share count', load_id, sheet, line, date, to_json({'shares_outstanding': shares_outstanding})
    from prices
    where days_back > 1 and date in (from counted_on) and shares_outstanding is not null
    union all
    select 3, 'statement', load_id, sheet, line, date, to_json(statements)
    from statements
    where period_end in (from used_statements)
    union all
    select 4, 'rate', load_id, sheet, line, date, to_json(rates) from rates where date in (from used_rates)
    union all
    select 5, 'action', load_id, sheet, line, ex_date, to_json(actions)
    from mart.input_actions as actions, dates
    where bank_id = $bank_id and ex_date > window_start and ex_date <= priced_on
),

stretches as (
    select 6 as part, 'prices in the window' as input, load_id, sheet, line, date
    from prices
    where days_back <= $lookback + 1
    union all
    select 7, 'earlier prices (filtered VaR, backtests)', load_id, sheet, line, date
    from prices
    where days_back > $lookback + 1
    union all
    select 8, 'earlier statements (growth, book, ratios)', load_id, sheet, line, date
    from statements
    where period_end < (select max(statement_date) from used_statements)
        and period_end not in (from used_statements where statement_date is not null)
    union all
    select 9, 'other banks'' CDS (calibrated spread)', load_id, sheet, line, date
    from mart.input_cds
    where $is_calibrated and bank_id <> $bank_id and date <= $cutoff and date > $cutoff - to_months($cds_months::integer)
),

everything as (
    select *, 1 as n_rows, line as last_line, date as last_date from single_rows
    union all by name
    select
        part, input, load_id, sheet, count(*) as n_rows,
        min(line) as line, max(line) as last_line, min(date) as date, max(date) as last_date
    from stretches
    group by all
)

select everything.*, file, file_hash, run_id
from everything
inner join mart.loads using (load_id)
order by part, everything.date, load_id, sheet, line
