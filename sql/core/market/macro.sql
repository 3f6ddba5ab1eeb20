-- One row for each version of a macro value, which counts from `known_on`.
-- A value with no published_on counts from its own date, unless another row says when it came out.
with versions as (
    select upper(country) as country, series, date, published_on, {{macro_known_on}} as known_on, arg_max(value, position) as value
    from screened.macro
    group by upper(country), series, date, published_on
    qualify published_on is not null or count(published_on) over (partition by upper(country), series, date) = 0
)

select * exclude (published_on), published_on is not null as is_dated
from versions
where known_on <= (select as_of from core.as_of_date)
