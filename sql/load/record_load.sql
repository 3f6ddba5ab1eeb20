insert into meta.loads by name
select
    $load_id as load_id,
    $run_id as run_id,
    $feed as feed,
    $file as file,
    $file_hash as file_hash,
    $n_read as n_read,
    $n_unchanged as n_unchanged,
    $is_supplement as is_supplement,
    $ignored_columns as ignored_columns
