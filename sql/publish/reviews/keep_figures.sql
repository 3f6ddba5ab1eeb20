-- For the reviews of some days, a publication's last row of the bank that rests on nothing later than the day.
insert into meta.reviewed_figures by name
with reviewed as (
    select distinct bank_id, date
    from core.reviews
    anti join meta.reviewed_figures using (bank_id, date)
    where list_contains($days::date[], date)
),

figures as (
    select *, least(period_end, (select arg_max(as_of, run_id) from {{catalog}}.mart.runs)) as cutoff
    from {{catalog}}.mart.bank_period
    semi join reviewed using (bank_id)
)

select
    bank_id,
    date,
    $figures_run_id as run_id,
    period_end,
    -- An earlier release published only some of these.
    columns(lambda name: name in ('alert_level', 'failure_probability', 'failure_grade', 'capital_ratio', 'npl_ratio'))
from reviewed
inner join figures using (bank_id)
where cutoff <= date
qualify row_number() over (
    partition by bank_id, date order by cutoff desc, list_position(['month', 'quarter', 'year'], frequency)
) = 1
