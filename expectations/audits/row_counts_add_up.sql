with quarantined as (
    select load_id, count(*) as n_listed from new_rows.quarantine group by load_id
)

select load_id, file
from new_rows.loads
left join quarantined using (load_id)
where
    n_read <> n_accepted + n_superseded + n_duplicate + n_quarantined + n_withdrawn
    or n_quarantined <> coalesce(n_listed, 0)
