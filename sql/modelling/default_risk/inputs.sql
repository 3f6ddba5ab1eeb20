-- What one default-risk method needs, for each bank and period of the chunk.
select
    inputs.* exclude (basis, status, flags, rate) replace (
        debt_share * total_liabilities as total_liabilities,
        debt_share * short_term_liabilities as short_term_liabilities,
        debt_share * long_term_liabilities as long_term_liabilities
    ),
    if($needs_rate, rate, null) as rate,
    if($needs_returns, equity.recent_returns, null) as recent_returns,
    if(status = 'ok' and $needs_rate and rate is null, 'no_rate', status) as status,
    nullif(concat_ws(',', flags, if($needs_rate and is_old_rate, 'old_rate', null)), '') as flags,
    -- A month, quarter and year that end on one day share one fit.
    dense_rank() over (order by inputs.bank_id, coalesce(as_of_date, period_end), statement_date) as fit_no
from core.credit_inputs as inputs
inner join $chunk on inputs.bank_id = subject and period_end = month_end and part = $method
left join (
    from core.return_windows where $needs_returns and date between $first_month::date - interval 1 year and $last_month
) as equity
    on inputs.bank_id = equity.bank_id and as_of_date = equity.date
where basis = $basis and not (basis = 'book' and status = 'no_statement') and period_end between $first_month and $last_month
order by inputs.bank_id, period_end, frequency
