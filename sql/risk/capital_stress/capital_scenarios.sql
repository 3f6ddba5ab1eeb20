-- One row for each stress scenario, with its shocks to the balance sheet. The row with no name has no shock.
with given as (
    select unnest(
        $stress_scenarios::struct(
            scenario varchar, rate_shift double, npl_rise double, sovereign_haircut double, counts_gains boolean
        )[],
        recursive := true
    )
),

scenarios as (
    from given
    union all
    select null, 0, 0, 0, true
)

select
    * replace (if(counts_gains, rate_shift, greatest(rate_shift, 0)) as rate_shift),
    $capital_provision_rate::double as provision_rate
from scenarios
