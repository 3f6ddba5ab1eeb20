-- grain: One row for each bank, grouping and span of fact_bank_summary: the last group that the bank was in. A whole-sample study.
-- key: bank_id, grouping, span, label
select bank_id, "grouping", span, label, group_name, true as is_whole_sample
from model.bank_groups
