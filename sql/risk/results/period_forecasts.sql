-- view: One row for each bank, month, VaR method and confidence level: the forecast made at the month's last price,
-- which is the only one that can end a period.
select * rename (origin_date as price_date)
from warehouse.model.var_forecasts
where date is null or last_day(origin_date) < date
