-- A reason's benchmark, where the bank has enough peers for one.
create or replace temp macro against(median, digits) as coalesce(printf(', against %.' || digits || 'f%% for its peers', 100 * median), '');

create or replace temp macro its_place(measure, rank) as printf(
    'by %s it is in the %s %.0f%% of its peers',
    replace(measure, '_', ' '), if(rank < 0.5, 'lowest', 'highest'), 100 * greatest(least(rank, 1 - rank), 0.05)
)
