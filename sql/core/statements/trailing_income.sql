-- One row for each statement with income and each day on which its trailing 12 months may have changed.
--
-- A report leads from its month back to the start of its span. Walk back from the statement, adding
-- income, and from 12 months before it, subtracting income, until the two walks meet. That sums four
-- quarters, takes a year as it is, and gives year to date + last year - last year to date, whatever month
-- the fiscal year ends in. Across a gap the walks never meet, and the income is null.
with recursive views as (
    select distinct own.bank_id, own.month_no, other.known_on
    from core.income_spans as own
    inner join core.income_spans as other
        on
            own.bank_id = other.bank_id
            and other.month_no between own.month_no - 23 and own.month_no
            and other.known_on >= own.known_on
            and other.known_on < own.replaced_on
),

walks as (
    select
        *,
        month_no as adding_from,
        month_no - 12 as subtracting_from,
        null::bigint as inferred_spacing,
        null::varchar as span_flag,
        {{income_items: 0::double as @}}
    from views
    union all
    select
        walks.bank_id,
        walks.month_no,
        walks.known_on,
        adding_from - if(adding_from > subtracting_from, months, 0),
        subtracting_from - if(adding_from > subtracting_from, 0, months),
        coalesce(report.inferred_spacing, walks.inferred_spacing),
        coalesce(walks.span_flag, report.span_flag),
        {{income_items: walks.@ + sign(adding_from - subtracting_from) * report.@}}
    from walks
    inner join core.income_spans as report
        on walks.bank_id = report.bank_id and greatest(adding_from, subtracting_from) = report.month_no
    where
        adding_from != subtracting_from
        and report.month_no >= walks.month_no - 23
        and walks.known_on >= report.known_on
        and walks.known_on < report.replaced_on
        and months is not null
        -- Where the spacing changes, an inferred span is a guess.
        and coalesce(report.inferred_spacing = walks.inferred_spacing, true)
)

select
    bank_id,
    month_no,
    known_on,
    {{income_items}},
    inferred_spacing is not null as is_span_inferred,
    span_flag
from views
left join (from walks where adding_from = subtracting_from) using (bank_id, month_no, known_on)
