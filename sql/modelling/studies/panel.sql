-- One row for each bank and complete period of `$frequency`, with the figures known at its end.
-- The period in which a bank fails or closes is its last: without it the sample would hold survivors only, and
-- after it the figures describe a rescue.
with periods as (
    select bank_id, frequency, period_end
    from core.bank_periods
    where frequency = $frequency and is_complete and began_open
),

joined as (
    select
        bank_id,
        period_end,
        banks.country,
        banks.currency,
        banks.bank_type,
        banks.ownership,
        banks.region,
        banks.peer_group,
        if(dd is not null and dd_method != 'book', dd_method, null) as market_method,
        if(dd_method != 'book', dd, null) as dd,
        if(dd_method != 'book', pd, null) as pd,
        if(dd_method != 'book', exp(-greatest(dd, 0)) / (1 + exp(-abs(dd))), null) as pd_logit,
        if(dd_method != 'book', equity_vol, null) as equity_vol,
        if(dd_method != 'book', asset_vol, null) as asset_vol,
        if(dd_method = 'book', dd, null) as book_dd,
        if(dd_method = 'book', pd, null) as book_pd,
        headline.flags is not null as is_headline_flagged,
        flags_on(ratios.flags, {{inputs_of_ratios}}) is not null as are_ratios_flagged,
        failure_flags is not null as is_failure_flagged,
        failure_probability,
        var_99,
        es_99,
        ratios.* exclude (bank_id) replace (
            if($ratios_z_score_whole_sample, (roa + equity_to_assets) / whole.roa_sd, z_score) as z_score
        )
    from periods
    inner join core.banks using (bank_id)
    left join (select * exclude (statement_date) from risk.headline) as headline using (bank_id, frequency, period_end)
    left join (
        select bank_id, frequency, period_end, statement_date, known_on from core.period_ratios
    ) using (bank_id, frequency, period_end)
    left join core.bank_ratios as ratios using (bank_id, statement_date, known_on)
    left join core.whole_sample_roa as whole using (bank_id)
)

select
    *,
    -- Equal assets share a class. Amounts in different currencies are never ranked together.
    if(
        total_assets is not null and count(total_assets) over peers >= len($groups_size_classes),
        $groups_size_classes[
            1 + (rank() over (peers order by total_assets nulls last) - 1) * len($groups_size_classes)
            // greatest(count(total_assets) over peers, 1)
        ],
        null
    ) as size_class
from joined
window peers as (partition by currency, period_end)
