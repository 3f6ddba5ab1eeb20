-- Run in PostgreSQL: the comment on a table's primary key, and its columns. No row if there is no table.
select
    (select obj_description(oid, 'pg_constraint') from pg_constraint where conrelid = relation and contype = 'p'),
    array(select attname::text from pg_attribute where attrelid = relation and attnum > 0 and not attisdropped)
from to_regclass(%(name)s) as relation
where relation is not null
