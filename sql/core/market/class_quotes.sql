-- One row for each date of a bank with several classes of shares. Its returns are those of the leading class:
-- the oldest that still trades, or of two as old, the larger. Its market value is that of all the classes.
with quotes as (
    select
        quotes.*,
        coalesce(
            market_cap,
            close * coalesce(split_factor, 1)
            * last_value(shares_outstanding / coalesce(split_factor, 1) ignore nulls) over days
        ) as class_value,
        if(market_cap is null, quotes.currency, market_cap_currency) as value_currency
    from core.traded_quotes as quotes
    semi join (select bank_id from core.quotes group by all having min(share_class) <> max(share_class)) using (bank_id)
    asof left join core.actions on quotes.bank_id = actions.bank_id and date >= ex_date
    window days as (partition by quotes.bank_id, share_class order by date)
),

classes as (
    select
        bank_id,
        share_class,
        row_number() over (partition by bank_id order by min(date), arg_min_null(class_value, date) desc, share_class)
            as class_no
    from quotes
    group by bank_id, share_class
),

latest as (
    select
        days.*,
        share_class,
        class_no,
        class_value,
        value_currency,
        days.date - quotes.date <= $checks_gap_days as is_trading
    from (select distinct bank_id, date from quotes) as days
    inner join classes using (bank_id)
    asof inner join quotes using (bank_id, share_class, date)
    where days.date - quotes.date <= 366
),

-- A row with no class may be any of the named ones, so it is never added to them.
totals as (
    select
        bank_id,
        date,
        arg_min(share_class, class_no) filter (is_trading) as share_class,
        count(*) filter (share_class <> '') as n_classes,
        list(class_value order by class_no) filter (is_trading and share_class <> '') as class_values,
        list(distinct value_currency) filter (is_trading and share_class <> '') as currencies
    from latest
    group by bank_id, date
),

judged as (
    select
        *,
        n_classes > 1 and list_count(class_values) = len(class_values) and len(currencies) = 1 as is_summed,
        n_classes > 1 and not (is_summed and len(class_values) = n_classes) as lacks_a_class
    from totals
    inner join quotes using (bank_id, date, share_class)
)

select
    * exclude (n_classes, class_values, currencies, class_value, value_currency, is_summed, lacks_a_class) replace (
        case when is_summed then list_sum(class_values) when n_classes <= 1 then market_cap end as market_cap,
        if(is_summed, currencies[1], market_cap_currency) as market_cap_currency,
        if(n_classes <= 1, shares_outstanding, null) as shares_outstanding,
        nullif(concat_ws(',', close_flag, if(lacks_a_class, 'missing_share_class', null)), '') as close_flag
    ),
    is_summed
from judged
