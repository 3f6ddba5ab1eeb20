-- grain: One row for each group, sample and pair of a market and an accounting measure: its rank by each. A whole-sample study.
-- key: grouping, sample, market_measure, accounting_measure, group_name
select
    "grouping",
    sample,
    market_measure,
    accounting_measure,
    group_name,
    frequency,
    n_obs,
    n_banks,
    market_mean,
    accounting_mean,
    market_rank,
    accounting_rank,
    ranks_differ,
    status,
    reason,
    caveat,
    true as is_whole_sample
from model.group_rankings
