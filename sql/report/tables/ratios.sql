-- Every statement of the banks with detail, and the latest of the others.
select
    bank_id,
    statement_date,
    fact_bank_ratios.total_assets,
    equity_to_assets,
    roa,
    npl_ratio,
    z_score,
    z_score_status,
    tier1_ratio,
    capital_adequacy_ratio,
    net_interest_margin,
    loans_to_deposits,
    flags
from mart.fact_bank_ratios
inner join $bank_spans as spans using (bank_id)
where statement_date = spans.latest_statement or bank_id in (select bank_id from $detailed_banks)
order by bank_id, statement_date
