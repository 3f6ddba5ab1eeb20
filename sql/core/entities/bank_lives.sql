-- One row for each bank, with the span of its data, the day on which it left, and the days between which it has rows.
with exits as (
    select
        bank_id,
        if(failed_on <= as_of, failed_on, null) as failed_on,
        if(closed_on <= as_of, closed_on, null) as closed_on
    from core.listed_banks
    cross join core.as_of_date
),

price_spans as (
    select bank_id, min(date) as first_price_date, max(date) as last_price_date
    from core.prices
    group by bank_id
),

statement_spans as (
    select bank_id, min(known_on) as first_known_on, max(known_on) as last_known_on, max(period_end) as last_statement_date
    from core.statements
    group by bank_id
),

-- A merged bank's assets are in no other statement until its acquirer's next is public.
handovers as (
    select
        absorbed_id as bank_id,
        least(min(known_on), max(closed_on + to_months($statements_stale_after_months::integer))::date) as handed_over_on
    from core.mergers
    left join core.statements on mergers.bank_id = statements.bank_id and period_end >= since
    where since = closed_on
    group by all
),

quote_spans as (
    select bank_id, max(date) as last_quote_date from core.cds group by bank_id
)

select
    bank_id,
    failed_on,
    closed_on,
    least(failed_on, closed_on) as left_on,
    first_price_date,
    last_price_date,
    last_statement_date,
    greatest(failed_on, closed_on, last_price_date, last_statement_date) as last_seen_on,
    least(first_price_date, first_known_on) as followed_from,
    coalesce($sector_counts_rescued_banks and closed_on is null and last_statement_date > failed_on, false) as is_rescued,
    case
        -- A bank that is known to have left is followed only for as long as it trades or reports.
        when left_on is not null and not is_rescued then greatest(last_seen_on, handed_over_on)
        -- Any other may only be late, and must stay long enough to raise an alert.
        else greatest(
            last_known_on,
            greatest(last_seen_on, last_quote_date) + to_months($periods_months_after_last_data::integer)
        )::date
    end as followed_until
from exits
full join price_spans using (bank_id)
full join statement_spans using (bank_id)
left join quote_spans using (bank_id)
left join handovers using (bank_id)
