-- One bank's forecasts, as a series for each method and level.
select method, confidence, list(var order by origin_date) as var, list(es order by origin_date) as es
from model.var_forecasts
where bank_id = $bank_id
group by method, confidence
