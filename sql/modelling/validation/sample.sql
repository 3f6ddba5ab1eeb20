-- The complete periods of each bank that end while it is open, with what the models are judged against.
select
    row_number() over (order by bank_id, period_end) - 1 as row_no,
    dense_rank() over (order by bank_id) - 1 as bank_no,
    bank_id,
    frequency,
    period_end,
    cds_bp,
    datediff('month', period_end, failed_on) as months_to_failure,
    datediff('month', period_end, as_of + 1) - 1 as months_known,
    failure.probability_1,
    failure.probability_2,
    failure.probability_3,
    failure.equity_to_assets,
    if(is_risk_based, capital.capital_ratio, null) as capital_ratio,
    failure.market_capital_ratio,
    failure.equity_return
from core.bank_periods
inner join core.bank_lives using (bank_id)
inner join risk.failure_risk as failure using (bank_id, frequency, period_end)
left join (select bank_id, frequency, period_end, is_risk_based, capital_ratio from core.capital) as capital
    using (bank_id, frequency, period_end)
left join core.period_quotes using (bank_id, frequency, period_end)
cross join core.as_of_date
where frequency = $frequency and is_complete and is_open
order by row_no
