-- One row for each version of a statement and each of the user's own checks that it fails.
with sides as (
    select
        bank_id,
        period_end,
        known_on,
        unnest([{{own_checks}}]::struct(
            rule varchar, items varchar, formula varchar, comparison varchar, value double, expected double
        )[], recursive := true)
    from core.statements
    left join core.regulatory_capital using (bank_id, period_end, known_on)
)

select
    rule,
    bank_id,
    period_end,
    known_on,
    regexp_replace(split_part(items, ':', 1), '^own_[a-z]+__', '') as item,
    value,
    expected,
    items,
    format('The return should have {}, and has {:,} against {:,}. Why?', formula, round(value, 4), round(expected, 4)) as message
from sides
where
    case comparison
        when '<=' then value > expected + 1e-12 * abs(expected)
        when '>=' then value < expected - 1e-12 * abs(expected)
        when '<' then value >= expected
        when '>' then value <= expected
        else abs(value - expected) > $feeds_balance_tolerance * greatest(abs(value), abs(expected))
    end
