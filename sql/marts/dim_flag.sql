-- grain: One row for each flag and status that a mart can hold.
-- key: flag
-- history: kept
select flag, kind, meaning, remedy, label, affects
from core.declared_flags
