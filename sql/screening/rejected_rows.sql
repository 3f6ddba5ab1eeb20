-- One feed's quarantined rows, each with the offending value and all that it held.
with rejected as (
    select *, json_merge_patch('{}', to_json(struct_pack({{columns}}))) as cells
    from raw.rejections
    inner join raw.{{feed}} using (load_id, row_no)
)

select
    load_id,
    row_no,
    sheet,
    line,
    dropped_in_load_id,
    loads.feed,
    loads.file,
    loads.file_hash,
    cells ->> 'bank_id' as bank_id,
    check_name,
    column_name,
    coalesce(defect_text, cells ->> column_name) as value,
    reason,
    remedy,
    coalesce(source_text, cells::varchar) as record,
    loads.feed = 'statements' and check_name = 'has_required_values' and coalesce({{required: @::varchar}}) is null and is_partial
        as awaits_balance_sheet
from rejected
inner join meta.loads using (load_id)
