select run_id, started_at from previous.mart.runs order by run_id desc limit 1
