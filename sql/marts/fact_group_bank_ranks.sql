-- grain: One row for each grouping and row of fact_bank_summary: the bank's rank within its group. A whole-sample study.
-- key: grouping, group_name, measure, span, label, bank_id
select
    "grouping",
    group_name,
    measure,
    span,
    label,
    bank_id,
    n_obs,
    n_flagged,
    mean,
    rank() over (peers order by summaries.rank) as rank,
    count(*) over peers as n_banks,
    true as is_whole_sample
from model.bank_summaries as summaries
inner join model.bank_groups using (bank_id, span, label)
window peers as (partition by "grouping", group_name, measure, span, label)
