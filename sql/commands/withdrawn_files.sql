select file, sum(n_withdrawn) as n_withdrawn from mart.loads where withdrawn_in_run_id = $run_id group by file order by file
