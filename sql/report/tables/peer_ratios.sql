-- The quartiles of each ratio among a bank's peers: the open banks of its peer_group, or else of its country.
-- Each counts with the statement that was its latest in the period, so their fiscal years need not agree.
with statements as (
    select
        period_end,
        dim_bank.peer_group,
        coalesce(dim_bank.country, 'unknown') as country,
        ratios.equity_to_assets,
        ratios.roa,
        ratios.npl_ratio,
        ratios.z_score,
        ratios.tier1_ratio,
        ratios.capital_adequacy_ratio,
        ratios.net_interest_margin,
        ratios.loans_to_deposits
    from mart.bank_period
    inner join mart.dim_bank using (bank_id)
    inner join mart.fact_bank_ratios as ratios
        on bank_period.bank_id = ratios.bank_id and ratios_statement_date = ratios.statement_date
    where frequency = $frequency and is_open
),

-- A country's row covers all its banks, whether or not they have a peer group.
members as (
    select * replace (null as peer_group) from statements
    union all
    select * replace (null as country) from statements where peer_group is not null
),

quartiles as (
    select peer_group, country, ratio, period_end, count(*) as n_banks, quantile_cont(value, [0.25, 0.5, 0.75]) as cuts
    from members
    unpivot (value for ratio in (columns(* exclude (period_end, peer_group, country))))
    group by all
)

select peer_group, country, ratio, period_end, n_banks, cuts[1] as lower, cuts[2] as median, cuts[3] as upper
from quartiles
where n_banks >= $fewest_peers
order by all
