-- One row for each row of core.bank_ratios and each of the three years before it that has a statement: its totals,
-- with those of the banks taken over since.
-- dated: known_on
with wanted as (
    select own.bank_id, statement_date, own.known_on, years_back, own.month_no - 12 * years_back as month_no
    from core.bank_ratios as own
    cross join (values (1), (2), (3)) as steps (years_back)
    union all
    -- A lunar year, or one whose end has moved, is not twelve months long.
    select own.bank_id, statement_date, own.known_on, 1, own.month_no - months_between
    from core.bank_ratios as own
    asof inner join core.previous_statements as previous
        on own.bank_id = previous.bank_id and statement_date = previous.period_end and own.known_on >= previous.known_on
    where months_between in (10, 11, 13, 14, 15) or (months_between = 9 and previous.period_months = 12)
),

found as (
    select wanted.* exclude (month_no), past.statement_date as past_date, total_assets, equity_to_assets, deposits_to_assets, flags
    from wanted
    inner join core.statement_ratios as past
        on
            wanted.bank_id = past.bank_id
            and wanted.month_no = past.month_no
            and wanted.known_on >= past.known_on
            and wanted.known_on < past.replaced_on
    -- Of two that could serve, the one nearer to a whole number of years counts.
    qualify row_number() over (partition by wanted.bank_id, wanted.statement_date, wanted.known_on, years_back order by abs(
        wanted.statement_date - past.statement_date - 365 * years_back
    ), past.statement_date desc) = 1
),

absorbed as (
    select
        found.bank_id, statement_date, found.known_on, years_back,
        sum(pasts.total_assets) as more_assets, sum(total_equity) as more_equity
    from found
    inner join core.absorbed_pasts as pasts
        on
            found.bank_id = pasts.bank_id
            and found.past_date = pasts.past_date
            and statement_date >= since
            and found.known_on >= pasts.known_on
    group by all
)

select
    bank_id,
    statement_date,
    known_on,
    years_back,
    total_assets + coalesce(more_assets, 0) as assets,
    coalesce((equity_to_assets * total_assets + more_equity) / assets, equity_to_assets) as equity_to_assets,
    deposits_to_assets,
    is_questioned(flags, ['total_assets', 'total_equity']) as is_questioned
from found
left join absorbed using (bank_id, statement_date, known_on, years_back)
