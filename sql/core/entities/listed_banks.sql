-- One row for each bank of the banks feed. arg_max skips nulls, which is how files are combined.
select * replace (upper(country) as country, upper(currency) as currency)
from (
    select
        bank_id,
        arg_max(
            columns([
                'name', 'country', 'currency', 'bank_type', 'ownership', 'region', 'peer_group', 'failed_on', 'closed_on',
                'parent_id', 'merged_into', 'is_branch'
            ]),
            position
        )
    from screened.banks
    group by bank_id
)
