select table_name as name, map(list(column_name), list(comment)) as columns
from duckdb_columns()
where database_name = 'previous' and schema_name = 'mart'
group by all
