-- Each bank's whole record, by method and level, as of its last period with a price, and its capital charge then.
with last_periods as (
    select bank_id, frequency, max(period_end) as period_end
    from mart.fact_var_recommendation
    where frequency = $frequency
    group by all
)

select
    bank_id,
    period_end,
    confidence,
    method,
    n_days,
    n_violations,
    violation_ratio,
    kupiec_p,
    independence_p,
    independence_p >= $test_size as passes_independence,
    cc_p,
    passes_kupiec,
    passes_cc,
    charge,
    exceeds_minimum,
    backtests.status,
    if(method = recommended_method, reason, null) as why_recommended
from mart.fact_var_backtest as backtests
inner join last_periods using (bank_id, frequency, period_end)
left join mart.fact_var_recommendation using (bank_id, frequency, period_end, confidence)
left join mart.fact_capital_charge using (bank_id, frequency, period_end, method, confidence)
where frequency = $frequency and span = 'to_date'
