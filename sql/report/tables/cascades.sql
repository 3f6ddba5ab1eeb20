select bank_id, n_failed, assets_failed, capital_lost_share, rounds, failed_banks, flags
from mart.fact_contagion
where status = 'ok'
order by n_failed desc, capital_lost_share desc, bank_id
limit $most_breaches
