-- grain: One row for each bank, measure and span in which it has a value: the whole sample, a named era or the last complete period. A whole-sample study.
-- key: bank_id, measure, span, label
select
    bank_id,
    measure,
    frequency,
    span,
    label,
    n_obs,
    n_flagged,
    mean,
    sd,
    median,
    min,
    max,
    rank,
    count(*) over (partition by measure, span, label) as n_banks,
    true as is_whole_sample
from model.bank_summaries
