select bank_id, n_failed, assets_failed, capital_lost_share, rounds, failed_banks, flags
from mart.fact_contagion
where status = 'ok' and (capital_lost > 0 or n_failed > 0)
order by n_failed desc, capital_lost_share desc, bank_id
limit $most_breaches
