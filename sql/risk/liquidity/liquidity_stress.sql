-- One row for each bank and run on its funding. Each day a share of what is left of each kind leaves.
with runs as (
    select unnest($liquidity_scenarios::struct(
        scenario varchar, insured_deposits double, uninsured_deposits double, borrowings double, haircut double
    )[]) as run
),

funded as (
    select
        bank_id,
        run.scenario,
        statement_date,
        case
            -- A branch has no capital, and can still be run on.
            when status not in ('ok', 'branch_without_capital') then status
            when runnable_deposits is null or coalesce(cash, securities) is null then 'no_liquidity_items'
            else 'ok'
        end as outcome,
        coalesce(cash, 0) + (1 - run.haircut) * greatest(coalesce(securities - coalesce(unrealised_losses, 0), 0), 0) as liquid_assets,
        [
            greatest(coalesce(deposits - runnable_deposits, 0), 0) * (1 - pow(1 - run.insured_deposits, day))
            + runnable_deposits * (1 - pow(1 - run.uninsured_deposits, day))
            + coalesce(borrowings, 0) * (1 - pow(1 - run.borrowings, day))
            for day in generate_series(1, 30)
        ] as outflows,
        concat_ws(
            ',',
            flags_on(flags, [
                'deposits', 'uninsured_deposits', 'borrowings', 'cash', 'investments', 'government_securities', 'unrealised_losses'
            ]),
            if(uninsured_deposits is null, 'assumed_uninsured_deposits', null),
            if(cash + securities is null, 'part_of_liquid_assets', null),
            if(borrowings is null, 'no_borrowings', null)
        ) as flags
    from core.starting_positions
    cross join runs
),

figures as (
    select
        bank_id,
        scenario,
        liquid_assets,
        outflows[30] as outflow,
        len([total for total in outflows if total <= liquid_assets]) as days_survived,
        greatest(outflows[30] - liquid_assets, 0) as shortfall,
        distinct_flags(flags) as flags
    from funded
    where outcome = 'ok'
)

select bank_id, scenario, statement_date, figures.* exclude (bank_id, scenario, flags), outcome as status, figures.flags
from funded
left join figures using (bank_id, scenario)
