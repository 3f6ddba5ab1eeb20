-- A part of a sum, which is exactly 1 for the whole whatever the order in which the two were added up.
create or replace temp macro share_of(part, whole) as if(part > (1 - 1e-10) * whole, 1, part / whole)
