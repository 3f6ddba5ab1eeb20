-- For each run, the banks that it would finish soonest, or one that survives to carry the counts.
select
    bank_id,
    scenario,
    days_survived,
    shortfall,
    flags,
    count(*) over (partition by scenario) as n_banks,
    count(*) filter (days_survived < 30) over (partition by scenario) as n_failing
from mart.fact_liquidity_stress
where status = 'ok'
qualify row_number() over (partition by scenario order by days_survived, shortfall desc, bank_id) <= $most_breaches
order by scenario, days_survived, shortfall desc, bank_id
