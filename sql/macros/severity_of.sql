-- An alert level as a number that rises with it, from 0 for no alert or none that could be tested.
create or replace temp macro severity_of(level) as coalesce(list_position(['watch', 'warning', 'critical'], level), 0)
