-- Each VaR method over the whole records of all banks, and of each group of them, with their latest capital charges.
with members as (
    select bank_id, "grouping", group_name from mart.fact_bank_groups where span = 'all'
    union all
    select bank_id, 'all', 'all' from mart.dim_bank
),

charges as (
    select
        "grouping",
        group_name,
        confidence,
        method,
        median(charge) as median_charge,
        count(charge) as n_charged,
        count(*) filter (exceeds_minimum) as n_above_minimum
    from $backtests
    inner join members using (bank_id)
    where status = 'ok'
    group by all
)

select
    "grouping",
    group_name,
    confidence,
    method,
    rank,
    n_banks,
    n_days,
    n_violations,
    violation_ratio,
    n_pass_both,
    n_pass_kupiec,
    n_pass_independence,
    n_pass_dq,
    n_recommended,
    median_charge,
    n_charged,
    n_above_minimum
from mart.fact_group_var_league
left join charges using ("grouping", group_name, confidence, method)
order by "grouping", group_name, confidence, rank, method
