-- One row for each version of a branch's statement that shows no capital of its own. Its head office's stands behind
-- it, so a ratio of its equity says nothing.
-- dated: known_on
select bank_id, period_end, known_on, true as is_without_capital
from core.statements
semi join (from core.banks where is_branch) using (bank_id)
anti join (from core.regulatory_capital where tier1 > 0) using (bank_id, period_end, known_on)
where coalesce(total_equity < 0.01 * total_assets, true)
