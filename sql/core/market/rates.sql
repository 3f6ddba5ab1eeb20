-- One row for each currency and date.
select
    upper(currency) as currency,
    date,
    arg_max(rate, position) as rate,
    date + $checks_old_rate_days::integer + 1 as old_from
from screened.rates
where date <= (select as_of from core.as_of_date)
group by upper(currency), date
