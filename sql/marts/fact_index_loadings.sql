-- grain: One row for each index and ratio: its part in the index, fitted on the whole sample, or why it has none.
-- key: index_name, ratio
select
    index_name,
    ratio,
    loading,
    weight,
    mean,
    sd,
    explained_share,
    n_obs,
    status,
    reason,
    true as is_whole_sample
from model.index_loadings
