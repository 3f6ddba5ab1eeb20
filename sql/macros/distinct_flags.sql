-- Each flag once and in order, from a text that joins those of several figures.
create or replace temp macro distinct_flags(flags) as if(
    contains(flags, ','), array_to_string(list_sort(list_distinct(split(flags, ','))), ','), nullif(flags, '')
);

-- An aggregate: each flag that any row has.
create or replace temp macro all_flags(flags) as distinct_flags(string_agg(distinct flags, ','))
