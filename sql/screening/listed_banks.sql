select bank_id, arg_max(aliases, position) as aliases, arg_max(name, position) as name from screened.banks group by bank_id
