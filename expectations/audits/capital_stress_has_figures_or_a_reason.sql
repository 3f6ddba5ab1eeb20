select bank_id, frequency, period_end, scenario
from new_rows.fact_capital_stress
where
    (status = 'ok') <> (capital_ratio + minimum_ratio is not null)
    or (status = 'ok' and (shortfall is null) <> coalesce(contains(flags, 'not_stressed'), false))
    or least(shortfall, breaking_npl_ratio, run_to_insolvency) < 0
