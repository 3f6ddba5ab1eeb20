create schema raw;

-- Every raw table starts with these columns. A cell that cannot be read is null, and the defect
-- columns say which it was and keep the row as it was written.
create temp view lineage as
select
    null::integer as load_id,
    -- One line of a file can hold several rows, so rows have a number of their own.
    null::integer as row_no,
    null::integer as line,
    null::varchar as sheet,
    -- The later version of the file that no longer had this row.
    null::integer as dropped_in_load_id,
    null::varchar as defect,
    null::varchar as defect_column,
    null::varchar as defect_text,
    null::varchar as source_text
limit 0;

create table raw.banks as
select
    *,
    null::varchar as bank_id,
    null::varchar as name,
    null::varchar as country,
    null::varchar as currency,
    null::varchar as bank_type,
    null::varchar as ownership,
    null::date as failed_on,
    null::varchar as aliases
from lineage;

create table raw.prices as
select
    *,
    null::varchar as bank_id,
    null::date as date,
    null::double as close,
    null::double as adj_close,
    null::double as market_cap,
    null::double as shares_outstanding,
    null::double as volume
from lineage;

create table raw.statements as
select
    *,
    null::varchar as bank_id,
    null::date as period_end,
    null::date as published_on,
    null::double as period_months,
    null::double as total_assets,
    null::double as total_liabilities,
    null::double as total_equity,
    null::double as short_term_liabilities,
    null::double as long_term_liabilities,
    null::double as shares_outstanding,
    null::double as net_income,
    null::double as gross_loans,
    null::double as non_performing_loans,
    null::double as deposits,
    null::double as cash,
    null::double as investments,
    null::double as earning_assets,
    null::double as current_assets,
    null::double as fixed_assets,
    null::double as interest_income,
    null::double as interest_expense,
    null::double as non_interest_income,
    null::double as tier1_capital,
    null::double as tier2_capital,
    null::double as risk_weighted_assets
from lineage;

create table raw.rates as
select
    *,
    null::varchar as currency,
    null::date as date,
    null::double as rate
from lineage;

create table raw.actions as
select
    *,
    null::varchar as bank_id,
    null::date as ex_date,
    null::double as split_ratio,
    null::double as dividend
from lineage;

create table raw.macro as
select
    *,
    null::varchar as country,
    null::varchar as series,
    null::date as date,
    null::double as value
from lineage;

create table raw.cds as
select
    *,
    null::varchar as bank_id,
    null::date as date,
    null::double as spread_bp
from lineage;

drop view lineage;

-- One row for each quarantined row, with the first check that it failed.
create table raw.rejections (
    load_id integer not null,
    row_no integer not null,
    check_name varchar not null,
    column_name varchar,
    reason varchar not null,
    remedy varchar not null
);
