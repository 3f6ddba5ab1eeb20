-- Run in PostgreSQL: the foreign keys that refer to a table, and whether we can see every row that holds one.
select
    conrelid::regclass::text,
    has_schema_privilege(relnamespace, 'usage') and has_table_privilege(conrelid, 'select') and not row_security_active(conrelid),
    array(
        select array[theirs.attname::text, ours.attname::text]
        from unnest(conkey, confkey) as pair(their_no, our_no)
        inner join pg_attribute as theirs on (theirs.attrelid, theirs.attnum) = (conrelid, their_no)
        inner join pg_attribute as ours on (ours.attrelid, ours.attnum) = (confrelid, our_no)
    )
from pg_constraint
inner join pg_class on pg_class.oid = conrelid
where contype = 'f' and conparentid = 0 and confrelid = to_regclass(%(name)s)
