-- The banks that are still followed at the as-of date, each with its share of the assets of its country and currency.
with assets as (
    select bank_id, arg_max(total_assets, statement_date) as total_assets from mart.fact_bank_ratios group by bank_id
)

select bank_id, last_statement_date, total_assets / sum(total_assets) over (partition by country, currency) as assets_share
from mart.dim_bank
left join assets using (bank_id)
where
    closed_on is null
    and coalesce(last_statement_date > failed_on, true)
    and bank_id in (select bank_id from mart.bank_period where period_end >= $as_of)
