insert into raw.kept_versions
select $feed, $file, $file_hash, $content
where not exists (from raw.kept_versions where feed = $feed and file = $file and file_hash = $file_hash)
