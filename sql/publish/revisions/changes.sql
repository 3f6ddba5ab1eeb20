-- One row for each figure of a mart that differs from the published one by more than rounding.
with corrected as (
    select bank_id as corrected_id
    from temp.causes
    where is_correction and $has_new_days and coalesce(list_contains($topics::varchar[], topic), true)
),

old as (
    from {{old}}
    where {{changed}} and (
        {{date}} <= $settled_until
        or (select bool_or(corrected_id is null or {{is_of_sector}}) from corrected)
        or {{bank}} in (from corrected)
    )
),

new as (
    from mart.{{table}} where {{changed}}
),

pairs as (
    select
        {{bank}} as bank_id,
        {{date}} as date,
        nullif(concat_ws(' ', {{rest}}), '') as row_key,
        unnest(
            [{{pairs: @::struct(column_name varchar, old_value double, new_value double, old_text varchar, new_text varchar)}}],
            recursive := true
        )
    from old
    left join new using ({{key}})
    where {{any_differs}}
)

select *
from pairs
where coalesce(
    abs(new_value - old_value) > 1e-9 * greatest(abs(old_value), abs(new_value)),
    old_value is distinct from new_value or old_text is distinct from new_text
)
