exists (
    from changed_units
    where model = '{{model}}' and subject = bank_id and month_end = last_day({{date}}) and part = {{part}}
)
