-- `topic` is a feed or a section of the settings. A cause with no bank or date can bear on any.
-- A correction changes what was already known, as opposed to adding the next day or the next return.
create or replace temp table causes (
    topic varchar, cause varchar, bank_id varchar, first_date date, is_correction boolean default true
)
