-- One row for each flag and status in sql/flags.toml.
select unnest($declared_flags, recursive := true)
