-- One row for each day on which a bank with a blank period_months reported, with the pattern of its last three
-- years of income: each report covers its own period (`discrete`), the year to date, or its own period except
-- the full year at the year end. The pattern that implies the steadiest income is the likeliest.
-- `evidence` is its log-likelihood ratio against `discrete`, under normal errors.
with days as (
    select bank_id, known_on, max(max(month_no)) over (partition by bank_id order by known_on) as last_month_no
    from core.income_reports
    semi join (from core.income_reports where period_months is null) using (bank_id)
    group by bank_id, known_on
),

history as (
    select
        days.*,
        month_no,
        -- Revenue is far steadier than profit.
        case
            when bool_and(interest_income is not null) over whole then interest_income
            when bool_and(net_income is not null) over whole then net_income
            else coalesce(interest_income, non_interest_income, net_income)
        end as income,
        month_no - lag(month_no) over (whole order by month_no) as gap
    from days
    inner join core.income_reports as reports
        on
            days.bank_id = reports.bank_id
            and month_no > last_month_no - 36
            and days.known_on >= reports.known_on
            and days.known_on < replaced_on
    window whole as (partition by days.bank_id, days.known_on)
),

spaced as (
    select *, min(gap) over (partition by bank_id, known_on) as spacing from history
    -- A yearly report from before the more frequent ones began is no part of their pattern.
    qualify least(gap, lead(gap) over (partition by bank_id, known_on order by month_no)) = spacing and spacing in (1, 3, 6)
),

years as (
    select
        *,
        (month_no - year_end + 11) % 12 + 1 as months_into_year,
        (month_no - year_end + 11) // 12 as year_no
    from (select *, unnest(range(last_month_no % spacing, 12, spacing)) as year_end from spaced)
),

implied as (
    select
        bank_id,
        known_on,
        last_month_no,
        spacing,
        year_end,
        income,
        unnest(['year_to_date', 'full_year']) as pattern,
        unnest([
            case when months_into_year = spacing then income when gap = spacing then income - income_before end,
            case when months_into_year < 12 then income when n_in_year = 12 / spacing then 2 * income - year_total end
        ]) as own_income
    from (
        select
            *,
            lag(income) over one_year as income_before,
            count(*) over one_year as n_in_year,
            sum(income) over one_year as year_total
        from years
        window one_year as (partition by bank_id, known_on, year_end, year_no order by month_no)
    )
),

fits as (
    select
        bank_id,
        known_on,
        last_month_no,
        spacing,
        year_end,
        pattern,
        count(*) as n_reports,
        -- Income is never steadier than to 2%, however round its figures are.
        pow(0.02 * avg(abs(income)), 2) as least_variance,
        -- Rounded, so that the order of summing cannot decide between two patterns.
        round(
            (n_reports - 1) / 2 * ln((var_pop(income) + least_variance) / (var_pop(own_income) + least_variance)), 6
        ) as evidence
    from implied
    where own_income is not null
    group by bank_id, known_on, last_month_no, spacing, year_end, pattern
    having n_reports >= if(spacing = 1, 15, 4) and max(abs(income)) > 0
),

best as (
    -- One odd year blurs a pattern that was clear. It stands while it is still the likeliest.
    select
        *,
        if(evidence > 0, max(evidence) over (partition by bank_id, spacing, year_end, pattern order by known_on), 0)
            as evidence_to_date
    from fits
    qualify row_number() over (partition by bank_id, known_on order by evidence desc, pattern desc, year_end) = 1
)

select
    days.*,
    spacing,
    year_end,
    -- Some evidence raises a flag. More changes the figures too.
    if(evidence >= 6 or evidence_to_date >= 7, pattern, 'discrete') as pattern,
    if(evidence_to_date >= if(n_reports >= 6, 1.5, 3), 'probable_' || best.pattern, null) as span_flag
from days
left join best using (bank_id, known_on, last_month_no)
