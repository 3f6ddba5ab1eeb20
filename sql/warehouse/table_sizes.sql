select if(schema_name = 'main', database_name, schema_name) || '.' || table_name as name, estimated_size * column_count as cells
from duckdb_tables()
where database_name <> 'previous'
