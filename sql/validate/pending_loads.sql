-- Loads that have not been checked against today's rules and facts. A supplement depends on other
-- files, and a date in the future comes to pass, so those are checked every time.
select load_id, is_supplement, n_read, n_read - n_unchanged as n_stored
from meta.loads
where
    feed = $feed
    and withdrawn_in_run_id is null
    and replaced_in_run_id is null
    and (
        validated_with is distinct from $digest
        or is_supplement
        or load_id in (select load_id from raw.rejections where check_name = 'date_not_in_future')
    )
order by load_id
