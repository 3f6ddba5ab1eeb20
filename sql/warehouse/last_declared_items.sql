-- The user's own items, as the last run had them.
select settings::json -> '$.statements.items' from meta.runs order by run_id desc limit 1
