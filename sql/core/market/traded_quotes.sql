-- view: One row for each bank, class of shares and date up to the as-of date, with the close as it was traded.
select
    quotes.* exclude (split_ratio, dividend, adjusted_for) replace (
        close * coalesce(adjustment, 1) as close,
        volume / coalesce(split_adjustment, 1) as volume
    ),
    coalesce(adj_close, close) as file_price,
    case when is_inferred then 'split_not_in_prices' when is_incomplete then 'adjusted_close' end as close_flag
from core.quotes
left join core.adjusted_quotes using (bank_id, share_class, date)
where date <= (select as_of from core.as_of_date)
