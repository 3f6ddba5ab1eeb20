-- The banks and periods whose failure probability the report splits into its drivers, and gives for each horizon.
select bank_id, period_end from $held_rows semi join $near_periods using (period_end)
union
select bank_id, last_with_figures from $bank_spans semi join $detailed_banks using (bank_id)
