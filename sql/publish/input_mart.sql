-- grain: One row for each accepted row of the {{feed}} feed, with its file and line.
-- key: load_id, row_no
-- history: kept
with rows as (
    select *, {{known_on}} as known_on from screened.{{feed}}
)

select load_id, row_no, position as precedence, file, sheet, line, {{columns}}
from rows
inner join meta.loads using (load_id)
where known_on <= (select as_of from core.as_of_date)
