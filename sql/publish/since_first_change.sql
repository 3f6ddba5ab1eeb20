-- A condition that lets a scan skip most of a large mart.
{{date}} >= (select date_trunc('month', min(month_end))::date from changed_units where model = '{{model}}')
