insert into screened.row_outcomes by name
select load_id, row_no, 'superseded' as outcome, false as is_conflict from raw.corrections
