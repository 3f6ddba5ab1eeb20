-- grain: One row for each bank, period and rule that gives an alert.
-- key: bank_id, frequency, period_end, rule
-- patched: period_end
-- history: headline
select bank_id, frequency, period_end, rule, level, value, threshold, message, kind, null as period_key, flags
from risk.alerts
