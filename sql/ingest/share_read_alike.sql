-- Of the keys that two readings share, the share for which the second gives every value that the first does.
select coalesce(avg(list_bool_and([{{values: one.@ is null or one.@ is not distinct from other.@}}])::int), 0)
from $stored as one
inner join (select * {{absent}} from $incoming) as other using ({{key}})
