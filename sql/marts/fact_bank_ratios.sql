-- grain: One row for each bank and statement, with its ratios as last restated. bank_period has them as known at the time.
-- key: bank_id, statement_date
-- history: kept
with ratios as (
    select *, $ratios_z_score_whole_sample::boolean as is_whole_sample from core.bank_ratios where is_latest_version
)

select
    bank_id,
    statement_date,
    known_on,
    total_assets,
    net_income_ttm,
    roa,
    npl_ratio,
    if(is_whole_sample, (roa + equity_to_assets) / whole.roa_sd, z_score) as z_score,
    if(is_whole_sample, whole.roa_sd, ratios.roa_sd) as roa_sd,
    coalesce(whole.n_roa, ratios.n_roa) as n_roa,
    case
        when not is_whole_sample or roa is null then z_score_status
        when whole.roa_sd is not null then 'ok'
        else if(z_score_status = 'degenerate', 'degenerate', 'insufficient_history')
    end as z_score_status,
    {{ratios}},
    nullif(concat_ws(',', flags_on(flags, {{inputs_of_ratios}}), if(is_whole_sample, 'whole_sample', null)), '') as flags,
    {{own_ratios}}
from ratios
left join core.whole_sample_roa as whole using (bank_id)
