-- The days of the reviews that have no figures yet.
select distinct date from core.reviews anti join meta.reviewed_figures using (bank_id, date)
