select table_name as name, list({'name': column_name, 'type': data_type} order by column_index) as columns
from duckdb_columns()
where database_name = $catalog and schema_name = 'mart'
group by all
