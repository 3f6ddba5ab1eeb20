select model, subject, month_end, part from model.ledger where run_id > $since
