-- Of a bank's minimums, the capital that it lacks for the one that it misses most, and that one's name. The need is
-- negative if it meets them all. `loss` comes off each capital, and `growth` is added to each base.
create or replace temp macro largest_need(tests, loss, growth) as list_max([
    (each.minimum_ratio * greatest(each.capital_base + growth, 0) - each.capital + loss, each.test) for each in tests
]);

-- The margin keeps a bank that is exactly at its minimum from being short by a rounding error.
create or replace temp macro is_short_of(need, tests) as need > 1e-12 * tests[1].capital_base
