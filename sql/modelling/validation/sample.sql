-- The complete periods of each bank that end before any failure, with what the models are judged against.
select
    row_number() over (order by bank_id, period_end) - 1 as row_no,
    dense_rank() over (order by bank_id) - 1 as bank_no,
    bank_id,
    frequency,
    period_end,
    cds_bp,
    datediff('month', period_end, failed_on) as months_to_failure,
    datediff('month', period_end, as_of + 1) - 1 as months_known,
    risk.probability_1,
    risk.probability_2,
    risk.probability_3,
    risk.equity_to_assets,
    coalesce(risk.capital_adequacy_ratio, risk.tier1_ratio) as capital_ratio,
    risk.market_capital_ratio,
    risk.equity_return
from core.bank_periods
inner join core.failure_risk as risk using (bank_id, frequency, period_end)
left join core.period_quotes using (bank_id, frequency, period_end)
cross join core.as_of_date
where frequency = $frequency and is_complete and coalesce(period_end < failed_on, true)
order by row_no
