-- view: One row for each stored backtest, with the flags of the prices behind it.
select
    backtests.*,
    case
        when status <> 'ok' then null
        when span = 'period' then period_flags
        when span = 'trailing_250' then trailing_250_flags
        else to_date_flags
    end as flags
from warehouse.model.var_backtests as backtests
left join core.period_price_flags using (bank_id, frequency, period_end)
