-- One row for each bank in a country that has a scenario: what its projection starts from.
with banks as (
    select
        *,
        sum(non_performing_loans) over of_country / sum(gross_loans) filter (non_performing_loans is not null) over of_country
            as sector_npl_ratio
    from core.starting_positions
    where country in (select country from core.scenario_paths)
    window of_country as (partition by country order by bank_id rows between unbounded preceding and unbounded following)
)

select
    * replace (if(status = 'ok' and not coalesce(gross_loans > 0, false), 'no_loan_book', status) as status),
    -- The log-odds of no bad loans at all could never rise.
    least(greatest(coalesce(non_performing_loans / nullif(gross_loans, 0), sector_npl_ratio, 0.03), 0.001), 0.999) as starting_npl_ratio,
    coalesce(pre_tax_income + provision_expense, net_income + provision_expense, net_income, pre_tax_income, 0) / 4
        as profit_before_provisions,
    concat_ws(
        ',',
        capital_flags,
        flags_on(flags, ['income']),
        if(coalesce(non_performing_loans < 0.001 * gross_loans, true), 'assumed_npl_ratio', null),
        if($capital_deducts_missing_provisions and non_performing_loans > 0 and loan_loss_allowance is null, 'no_allowance', null),
        case
            when coalesce(net_income, pre_tax_income) is null then 'no_income'
            when pre_tax_income + provision_expense is null then 'income_after_provisions'
        end
    ) as starting_flags
from banks
