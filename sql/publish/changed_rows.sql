-- The first test lets the scan skip most of a large table.
{{date}} >= (select date_trunc('month', min(month_end))::date from changed_units where model = '{{model}}')
and exists (
    from changed_units
    where model = '{{model}}' and subject = bank_id and month_end = last_day({{date}}) and part = {{part}}
)
