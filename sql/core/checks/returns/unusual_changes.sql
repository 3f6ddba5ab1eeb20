-- One row for each version of a statement and each item that has moved by a material amount, and far more than at the
-- other banks of its country. So a run or a devaluation that hits all is blamed on none.
-- A rise or a fall is material if it passes its share of the assets, and the last share of the item itself.
with limits (item, least_rise, least_fall, least_own_share) as (
    values
    ('total_assets', 0.25, 0.25, 0),
    ('total_equity', 0.02, 0.035, 0.22),
    ('tier1_capital', 0.015, 0.02, 0.15),
    ('cet1_capital', 0.015, 0.02, 0.15),
    ('tier2_capital', 0.015, 0.025, 0.45),
    ('risk_weighted_assets', 0.3, 0.1, 0.18),
    ('gross_loans', 0.15, 0.15, 0.22),
    ('non_performing_loans', 0.04, 0.01, 0.45),
    ('loan_loss_allowance', 0.02, 0.01, 0.45),
    ('deposits', 0.15, 0.15, 0.22),
    ('cash', 0.2, 0.2, 0.6),
    ('investments', 0.15, 0.15, 0.45),
    ('uninsured_deposits', 0.15, 0.12, 0.45),
    ('unrealised_losses', 0.03, 0.015, 0.45),
    ('interest_income', 0.01, 0.01, 0.6),
    ('net_income', 0.01, null, 0.6)
),

moves as not materialized (
    select
        changes.*,
        (value - expected) / assets as move,
        -- More can happen in a year than in a quarter.
        if(value > expected, least_rise, least_fall) * least(greatest(sqrt(months_between / 3), 1), 1.5)
        * if(was_growing and least_rise > 0.1, 2, 1)
        -- Where the income is not known, a fall in equity may well be a loss.
        * if(item = 'total_equity' and value < expected and not has_income, 2, 1) as least_move,
        least_own_share
    from core.return_changes as changes
    inner join limits using (item)
    where value is not null and expected is not null
),

filings as (
    select
        bank_id,
        period_end,
        min(known_on) as known_on,
        sector_country,
        month_no,
        arg_min(months_between, known_on) as months_between
    from core.previous_statements
    inner join core.banks using (bank_id)
    group by all
),

-- A return is judged against those that were in by then. The peers are counted afresh each time their number doubles.
counted as (
    select
        *,
        row_number() over (same_date order by known_on, hash(bank_id)) as place
    from filings
    window same_date as (partition by sector_country, month_no, months_between)
    qualify place <= 640
),

days as (
    select distinct sector_country, month_no, months_between, known_on as counted_on
    from counted
    where place in (5, 10, 20, 40, 80, 160, 320, 640)
),

compared as materialized (
    select bank_id, period_end, known_on, sector_country, counted_on
    from counted
    inner join days using (sector_country, month_no, months_between)
    where known_on <= counted_on
),

peers as materialized (
    select sector_country, month_no, months_between, item, counted_on, median(move) as usual_move, 1.4826 * mad(move) as spread
    from moves
    inner join compared using (bank_id, period_end, known_on)
    group by all
    having count(*) >= 5
),

material as materialized (
    select moves.*, sector_country
    from moves
    inner join core.banks using (bank_id)
    where
        abs(move) > least_move
        and months_between <= $statements_stale_after_months::integer
        and abs(value - expected) > least_own_share * greatest(abs(value), abs(expected))
        -- An item that stood still while the totals moved is in no doubt, unless it is equity that ignored a loss.
        and (item = 'total_equity' or sign(move) * (value - before) > 0.5 * least_move * assets)
)

select
    'unusual_change' as rule,
    bank_id,
    period_end,
    known_on,
    material.item,
    value,
    expected + coalesce(usual_move, 0) * assets as expected,
    case
        when material.item like '%income' then 'income'
        when material.item = 'cet1_capital' then 'cet1_capital:tier1_capital'
        else material.item
    end as items,
    printf(
        'The %s went from %s to %s since %s, where about %s would fit %s. What explains the change?',
        item_in_words(material.item) || if(material.item like '%income', printf(' over %d months', material.months_between), ''),
        amount(before),
        amount(value),
        strftime(previous_date, '%Y-%m-%d'),
        amount(printf('%.3g', expected + coalesce(usual_move, 0) * assets)),
        if(material.item = 'total_assets', 'its own past', 'the rest of the return')
        || if(usual_move is null, '', ' and the other banks')
    ) as message
from material
asof left join peers
    on
        material.sector_country = peers.sector_country
        and material.month_no = peers.month_no
        and material.months_between = peers.months_between
        and material.item = peers.item
        and known_on >= counted_on
where usual_move is null or abs(move - usual_move) > greatest(least_move, 5 * spread)
