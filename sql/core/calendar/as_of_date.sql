-- One row: the last day, up to the requested one, on which a figure in the feeds became public.
-- Taking that day rather than the requested one makes a run equal to a run on files cut there.
select max(known_on) as as_of
from ({{days_known}})
where
    known_on <= coalesce($requested_as_of::date, 'infinity')
    -- A statistic's day of release may be an estimate, which must not take the run into the future.
    and not (feed = 'macro' and known_on > current_date + 1)
