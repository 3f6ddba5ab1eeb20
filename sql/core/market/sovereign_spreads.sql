-- One row for each bank and period whose country has a sovereign spread that is public, and under a year old.
-- dated: period_end
with series as (
    select country, date, known_on, value
    from core.macro
    where series = 'sovereign_spread'
    -- A late revision of an old value does not displace a newer one.
    qualify date = max(date) over (partition by country order by known_on)
)

select bank_id, frequency, period_end, 10000 * value as sovereign_spread_bp
from core.bank_periods
inner join (select bank_id, country from core.banks) as banks using (bank_id)
asof inner join series on banks.country = series.country and cutoff >= series.known_on
where cutoff - series.date <= 366
