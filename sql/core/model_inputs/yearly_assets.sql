-- One row for each bank and day on which a statement became known: total assets at yearly steps back from
-- the latest statement, each as it was known then. A step allows for fiscal years of 52 or 53 weeks.
with days as (
    select bank_id, known_on, max(max(period_end)) over (partition by bank_id order by known_on) as statement_date
    from core.statements
    group by bank_id, known_on
),

candidates as (
    select
        days.*,
        statement_date - statements.period_end as days_back,
        days.known_on - statements.known_on as days_known,
        statements.total_assets,
        -- In quarters of a day, of which a year has 1461.
        (4 * days_back + 40) // 1461 as years_back,
        (4 * days_back + 40) % 1461 - 40 as quarter_days_off
    from days
    inner join core.statements on days.bank_id = statements.bank_id and days.known_on >= statements.known_on
    where total_assets is not null and quarter_days_off <= 40 and years_back < $default_risk_book_years
),

steps as (
    select
        bank_id,
        known_on,
        years_back,
        -- The nearest, then the earlier, then the latest version. One number compares far faster than three.
        arg_min(total_assets, (100 * abs(quarter_days_off) - quarter_days_off) * 1000000 + days_known) as total_assets
    from candidates
    group by all
)

select
    bank_id,
    known_on,
    [step.total_assets for step in list_sort(list({years_back: years_back, total_assets: total_assets}))] as yearly_assets,
    ln(yearly_assets[1] / yearly_assets[-1]) / nullif(max(years_back), 0) as asset_growth
from steps
group by all
