-- A table without our comment is one that a user added.
-- During a run the previous publication is attached too. The history's marts are views.
select
    table_name as name,
    tables.comment,
    list({'name': column_name, 'type': data_type, 'comment': columns.comment} order by column_index) as columns
from duckdb_tables() as tables
inner join duckdb_columns() as columns using (database_name, schema_name, table_name)
where database_name != 'previous' and schema_name = 'mart' and tables.comment like '%Key: %'
group by all
order by name
