-- Stooq's closes are now known to be adjusted, and FRED's averages are dated at the end of their periods.
update meta.loads
set unread_columns = list_append(unread_columns, if(feed = 'prices', 'adjusted_for', 'date'))
where feed in ('prices', 'rates');
