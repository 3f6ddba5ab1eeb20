-- grain: One row for each group of banks, confidence level and VaR method: how the method did over those banks' whole records. A whole-sample study.
-- key: grouping, group_name, confidence, method
with last_periods as (
    select bank_id, frequency, period_end
    from model.var_recommendations
    qualify row_number() over (partition by bank_id order by period_end desc, frequency) = 1
),

records as (
    select backtests.*, method = recommended_method as is_recommended
    from model.var_backtests as backtests
    inner join last_periods using (bank_id, frequency, period_end)
    inner join model.var_recommendations using (bank_id, frequency, period_end, confidence)
    where span = 'to_date' and backtests.status = 'ok'
),

members as (
    select bank_id, "grouping", group_name from model.bank_groups where span = 'all'
    union all
    select bank_id, 'all', 'all' from last_periods
),

methods as (
    select
        "grouping",
        group_name,
        confidence,
        method,
        count(*) as n_banks,
        sum(n_days) as days,
        sum(n_violations) as violations,
        violations / (days * (1 - confidence)) as violation_ratio,
        count(*) filter (kupiec_p >= $backtests_test_size) as n_pass_kupiec,
        count(*) filter (kupiec_p >= $backtests_test_size and cc_p >= $backtests_test_size) as n_pass_both,
        count(*) filter (independence_p >= $backtests_test_size) as n_pass_independence,
        count(*) filter (dq_p >= $backtests_test_size) as n_pass_dq,
        count(*) filter (es_z2_p >= $backtests_test_size) as n_pass_z2,
        count(*) filter (is_recommended) as n_recommended,
        median(quantile_loss) as median_quantile_loss
    from records
    inner join members using (bank_id)
    group by "grouping", group_name, confidence, method
)

select
    "grouping",
    group_name,
    confidence,
    method,
    rank() over (
        partition by "grouping", group_name, confidence
        order by n_pass_both / n_banks desc, n_pass_kupiec / n_banks desc, abs(violation_ratio - 1)
    ) as rank,
    n_banks,
    days as n_days,
    violations as n_violations,
    violation_ratio,
    n_pass_kupiec,
    n_pass_both,
    n_pass_independence,
    n_pass_dq,
    n_pass_z2,
    n_recommended,
    median_quantile_loss,
    true as is_whole_sample
from methods
