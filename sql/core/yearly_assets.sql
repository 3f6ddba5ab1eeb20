-- One row for each bank and period: total assets at yearly steps back from the latest statement,
-- each as it was known at the period's end. A step allows for fiscal years of 52 or 53 weeks.
with latest as (
    select periods.bank_id, frequency, periods.period_end, cutoff, statements.period_end as statement_date
    from core.bank_periods as periods
    asof inner join core.latest_statements as statements
        on periods.bank_id = statements.bank_id and periods.cutoff >= statements.known_on
),

candidates as (
    select
        latest.*,
        statements.period_end as earlier_date,
        statements.known_on,
        statements.total_assets,
        round((statement_date - statements.period_end) / 365.25) as years_back,
        abs(statement_date - statements.period_end - years_back * 365.25) as days_off
    from latest
    inner join core.statements on latest.bank_id = statements.bank_id and latest.cutoff >= statements.known_on
    where days_off <= 10 and years_back < $default_risk_book_years
),

steps as (
    select *
    from candidates
    qualify row_number() over (
        partition by bank_id, frequency, period_end, years_back order by days_off, earlier_date, known_on desc
    ) = 1
)

select bank_id, frequency, period_end, list(total_assets order by years_back) as yearly_assets
from steps
group by all
