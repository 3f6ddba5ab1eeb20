-- grain: One row for each bank of a sector with interbank data: what its failure would do to the others.
-- key: bank_id
-- history: kept
from risk.contagion
