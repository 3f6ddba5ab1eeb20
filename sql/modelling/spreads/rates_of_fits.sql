-- The histories of rates that some fits read. Number 0 is the empty one, for a fit before the first month end.
select history_no, month_end_rates from core.rate_histories semi join $fits using (history_no)
union all
select 0, []
order by history_no
