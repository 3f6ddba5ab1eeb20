-- One row for each version of a statement and each check that it fails. A failed check is a question to the bank:
-- it flags the figures that read `items`, or all if that is null, and it changes none.
with failures as (
    from core.return_identities
    union all by name
    from core.return_breaks
    union all by name
    -- An item that has turned to zero needs only one question.
    from core.unusual_changes anti join core.return_breaks using (bank_id, period_end, known_on, item)
    union all by name
    from core.own_return_checks
)

from failures
where not list_contains($checks_skipped_rules::varchar[], rule)
