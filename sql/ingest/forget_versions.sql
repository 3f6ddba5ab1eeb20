delete from raw.kept_versions
where feed = $feed and file = $file and not list_contains($needed::varchar[], file_hash)
