-- One row for each quote whose close a vendor has adjusted, with the factor that gives the price as traded.
-- The file's layout says which are, but the closes around a split overrule it where they are clear.
with splits as (
    select
        bank_id,
        share_class,
        list({
            'ex_date': ex_date,
            'ratio': split_ratio,
            'has_jump': has_jump,
            'first_date': first_date,
            'adjusted_from': coalesce(adjusted_from, '-infinity'::date)
        } order by ex_date) as splits,
        max(ex_date) filter (not has_jump) as last_without_jump
    from core.recorded_actions
    inner join (select distinct bank_id, share_class from core.quotes) using (bank_id)
    left join core.split_jumps using (bank_id, share_class, ex_date, split_ratio)
    where split_ratio <> 1
    group by all
),

for_splits as (
    select
        bank_id,
        share_class,
        date,
        close,
        adjusted_for,
        adjusted_through,
        coalesce(list_product([
            split.ratio for split in splits
            if split.ex_date > date and split.adjusted_from <= date and if(
                adjusted_for is null,
                not split.has_jump,
                split.ex_date <= adjusted_through
                -- A jump where a later download begins says nothing of this one.
                and not (coalesce(split.has_jump, false) and split.first_date <= adjusted_through)
            )
        ]), 1) as split_adjustment
    from core.quotes
    left join splits using (bank_id, share_class)
    where adjusted_for is not null or date < last_without_jump
),

-- A vendor multiplies earlier closes by 1 - dividend / close. Undoing that for several dividends comes to
-- multiplying by 1 + the sum of each dividend over the adjusted close before it.
dividends as (
    select
        actions.bank_id,
        list({'ex_date': ex_date, 'yield': dividend / (close * split_adjustment)} order by ex_date) as dividends
    from (from core.recorded_actions where dividend > 0) as actions
    asof inner join (
        from for_splits
        where adjusted_for = 'splits_and_dividends'
        qualify row_number() over (partition by bank_id, date order by share_class) = 1
    ) as quotes
        on actions.bank_id = quotes.bank_id and ex_date > date
    group by all
),

rights as (
    select bank_id, list(ex_date) as rights_dates from core.recorded_actions where rights_ratio > 0 group by all
),

with_yields as (
    select
        *,
        adjusted_for = 'splits_and_dividends' as lacks_dividends,
        [paid.yield for paid in dividends if lacks_dividends and paid.ex_date > date and paid.ex_date <= adjusted_through]
            as yields
    from for_splits
    left join dividends using (bank_id)
    left join rights using (bank_id)
)

select
    bank_id,
    share_class,
    date,
    split_adjustment,
    split_adjustment * (1 + coalesce(list_sum(yields), 0)) as adjustment,
    adjusted_for is null and split_adjustment <> 1 as is_inferred,
    -- Dividends that are not on record add up, and vendors differ in what they make of a rights issue.
    coalesce(
        (lacks_dividends and dividends is null and adjusted_through - date > 183)
        or list_max(yields) > 2 * $checks_large_dividend
        or list_bool_or([ex_date > date and ex_date <= adjusted_through for ex_date in rights_dates]),
        false
    ) as is_incomplete
from with_yields
