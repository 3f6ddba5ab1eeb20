-- An expression for the one column that names a period. A narrow range of integers packs into the fewest bits.
year(period_end) * 1000 + month(period_end) * 10 + case frequency when 'month' then 1 when 'quarter' then 2 else 3 end
