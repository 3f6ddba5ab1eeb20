delete from meta.revisions where run_id in (select run_id from meta.runs where status <> 'published');
delete from meta.reviewed_figures where run_id in (select run_id from meta.runs where status <> 'published')
