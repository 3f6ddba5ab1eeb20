select
    country,
    currency,
    period_end,
    basis,
    n_banks,
    n_left_out,
    mean_dd,
    asset_weighted_dd,
    -- The others bear on the sector's losses, not on its distances.
    array_to_string(
        list_filter(
            string_split(flags, ','),
            lambda flag: flag not in ('assumed_correlation', 'poisson_exceeds_exposure', 'book_pd_overstates_loss')
        ),
        ','
    ) as flags
from mart.fact_sector_risk
where frequency = $frequency and status = 'ok'
order by country, currency, period_end
